#!/bin/sh
# Copies the templates beside this script into the project. Run it from the project's root.
set -eu
export LC_ALL=C

name=${1-}
templates=$(dirname "$0")
folder=crates/maxvar/src/regularizers
module=$(printf %s "$name" | tr - _)
source=$folder/$module.rs
ablation=experiments/ablations/$name.toml
benchmark=experiments/ablations/$name-real-data.toml
selection=experiments/ablations/$name-selection.toml
languages=experiments/ablations/$name-languages.toml

refuse() {
    echo "error: $1" >&2
    exit 2
}

case $name in
    '' | [!a-z]* | *[!a-z0-9-]*)
        refuse "\`$name\` cannot name a regularizer; use a-z, then a-z, digits or hyphens, as in log-sum" ;;
    self | super | crate)
        refuse "Rust reserves \`$name\`; choose another name" ;;
    abstract | as | async | await | become | box | break | const | continue | do | dyn | else | enum | \
        extern | false | final | fn | for | gen | if | impl | in | let | loop | macro | match | move | mut | \
        override | priv | pub | ref | return | static | struct | trait | true | try | type | typeof | \
        unsafe | unsized | use | virtual | where | while | yield)
        identifier="r#$module" ;;
    *)
        identifier=$module ;;
esac
for path in "$source" "$folder/$module" "$ablation" "$benchmark" "$selection" "$languages"; do
    [ ! -e "$path" ] || refuse "$path exists; choose another name"
done

sed "s/my-penalty/$name/g" "$templates/regularizer.rs" >"$source"
sed "s/my-penalty/$name/g" "$templates/ablation.toml" >"$ablation"
cat experiments/ablations/real-data.toml "$templates/real-data.toml" | sed "s/my-penalty/$name/g" >"$benchmark"
cat experiments/ablations/selection.toml "$templates/selection.toml" | sed "s/my-penalty/$name/g" >"$selection"
cat experiments/ablations/languages.toml "$templates/languages.toml" | sed "s/my-penalty/$name/g" >"$languages"
# The line goes into the list under the comment, in the order that rustfmt keeps.
awk -v module="$module" -v line="mod $identifier;" '
    listing {
        other = $2
        gsub(/r#|;/, "", other)
        if ($1 != "mod" || other > module) { print line; listing = 0 }
    }
    /One line registers a regularizer/ { listing = 1 }
    { print }
' "$folder/mod.rs" >"$folder/mod.rs.new"
mv "$folder/mod.rs.new" "$folder/mod.rs"

cat <<END
Wrote $source, $ablation,
$benchmark, $selection
and $languages,
and registered the first in $folder/mod.rs.
Put your formula, value and prox in the first, then:
    cargo run --release -- check $name
    just ablate $name
    just data labelled && just ablate $name-real-data
    just data sparse && just ablate $name-selection
    just data parallel && just ablate $name-languages
\`just docs\` adds it to the reference, which a test expects.
END
