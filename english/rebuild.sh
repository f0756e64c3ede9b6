#!/usr/bin/env bash
# Retrains the embedded model from the training and dev files of UD English EWT 2.16.
set -euo pipefail

if [ $# -ne 2 ]; then
	echo "usage: $0 TRAIN.conllu DEV.conllu" >&2
	exit 2
fi
here=$(cd "$(dirname "$0")" && pwd)

# The threads are fixed because the weights depend on them.
go run -C "$here/.." ./cmd/espalier train --threads 2 \
	--train "$(realpath "$1")" --dev "$(realpath "$2")" -o "$here/en_ewt.model" \
	--abbreviations "$here/abbreviations.txt" \
	--licence "CC BY-SA 4.0, https://creativecommons.org/licenses/by-sa/4.0/" \
	--credit "Trained on the Universal Dependencies English Web Treebank, release 2.16 (Silveira et al., 2014), https://github.com/UniversalDependencies/UD_English-EWT. Annotations © 2013-2021 The Board of Trustees of The Leland Stanford Junior University."
