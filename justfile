set positional-arguments

maxvar := "cargo run --release --locked --"

# List the recipes
default:
    @just --list --unsorted

# Regenerate every table and figure; the profile is smoke, quick or paper
reproduce-all profile="quick" *options:
    {{maxvar}} reproduce --profile "$@"

# Regenerate one of them, such as table1 or fig3
reproduce name profile="quick" *options:
    @name="$1"; shift; {{maxvar}} reproduce "$name" --profile "$@"

# Run an ablation from experiments/ablations
ablate name *profile_and_options:
    @name="$1"; shift; case "${1--}" in -*) ;; *) set -- --profile "$@" ;; esac; {{maxvar}} ablate "$name" "$@"

# Download the text of Tables 5 and 6 and Multi30k, or the sets that `labelled` or `sparse` names
data *options:
    {{maxvar}} data fetch "$@"

# Write a regularizer's file, its registration and an ablation to start from
new-regularizer name:
    @sh crates/maxvar/templates/new-regularizer.sh "$1"

# Rewrite the reference, the guides' output and the findings' tables
docs:
    {{maxvar}} report --profile paper
    MAXVAR_UPDATE_DOCS=1 cargo test --workspace --locked --test commands --test guides committed

# Run the tests
test:
    cargo test --workspace --locked

# Build the Python package into the active virtual environment, and test it
test-python *options:
    pip install --quiet -r crates/maxvar-bench/peers/requirements.txt -r crates/maxvar-bench/peers/requirements-dev.txt -r crates/maxvar-python/requirements-dev.txt
    cd crates/maxvar-python && maturin develop --locked && pytest "$@"

# Check the formatting and the lints
lint:
    cargo fmt --all --check
    cargo clippy --workspace --all-targets --locked -- -D warnings

# Compare the API with that of the last release
semver:
    .ci/semver

# Time maxvar beside its peers; all rows by default
bench *rows:
    cargo run --release --locked -p maxvar-bench -- "$@"
