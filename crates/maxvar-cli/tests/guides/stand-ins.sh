# What the pages call, without a compiler or a network.

maxvar() { "$MAXVAR_OF_GUIDES" "$@"; }

# cargo run --release -- …
cargo() { shift 3; maxvar "$@"; }

just() {
    if [ "$1" != new-regularizer ]; then
        maxvar "$@"
        return
    fi
    mkdir -p crates/maxvar/src/regularizers experiments
    cp "$PROJECT/crates/maxvar/src/regularizers/mod.rs" crates/maxvar/src/regularizers
    cp -R "$PROJECT/experiments/ablations" experiments
    sh "$PROJECT/crates/maxvar/templates/new-regularizer.sh" "$2"
}

# curl -fO URL, for generated files in the shapes of nutrimouse's
curl() {
    file=${2##*/}
    [ -d mice ] || maxvar generate --rows 40 --features 21 --out mice
    case $file in
        gene.csv) cut -d, -f2- mice/view1.csv ;;
        lipid.csv) cut -d, -f2- mice/view2.csv ;;
        genotype.csv) echo genotype && seq 40 | awk '{ print "type" $1 % 2 }' ;;
        diet.csv) echo diet && seq 40 | awk '{ print "oil" $1 % 5 }' ;;
    esac >"$file"
}

