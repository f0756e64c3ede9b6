#!/usr/bin/env bash
# The recipe of the built-in languages. It trains one teacher on all their treebanks, fine-tunes it on the language,
# and distils that into DIR/CODE/CODE.model. The same command resumes it. README.md says what it needs.
set -euo pipefail
# train answers Ctrl-C by saving its best model so far, which the next step must not take for finished.
trap 'exit 130' INT

# A line is all that a language needs. Its treebanks are folders of DATA. XPOS is kept where they all fill it alike.
# The counts of vectors and of features keep a model near 5 MB, so that the command stays under 120 MB.
languages='
code xpos vectors         count features words  teacher student favoured-sources               treebanks
de   yes  de_core_news_lg 26000 11000    450000 14      40      wikipedia|klexikon|ntrex|xquad languages/de_gsd
es   no   es_core_news_md 26000 11000    700000 6       40      parlamint|ntrex|xquad          languages/es_gsd
fr   no   fr_core_news_md 26000 11000    320000 6       36      wikinews|ntrex                 languages/fr_gsd
ja   yes  ja_core_news_md 16000 9000     380000 10      36      jsquad|wikipedia|ntrex         languages/ja_gsd
nl   yes  nl_core_news_md 26000 11000    340000 6       36      policy|tatoeba|ntrex|guides    languages/nl_alpino treebanks/nl_lassysmall
pt   no   pt_core_news_md 8000  8000     220000 3       14      ntrex|eltec|guides             languages/pt_bosque
ru   no   navec           20000 11000    270000 7       40      ntrex|xquad|ruslit             languages/ru_gsd languages/ru_taiga
sv   yes  sv_core_news_lg 26000 11000    450000 14      40      absabank|swefaq|ntrex          languages/sv_talbanken
zh   yes  zh_core_web_md  14000 8000     300000 10      40      cmrc|drcd|ntrex|xquad          languages/zh_gsdsimp
'
# Only the joint teacher learns from these. The data's other treebanks repeat one of these, or have a licence that the models could not keep.
others=(treebanks/{en_ewt-2.16,cs_cltt,vi_vtb})

if [ $# -ne 3 ] || ! row=$(tail -n +3 <<<"$languages" | grep "^$3 "); then
	echo "usage: $0 DATA DIR CODE, where CODE has a line in this file" >&2
	exit 2
fi
here=$(cd "$(dirname "$0")" && pwd)
data=$(realpath "$1")
out=$(realpath "$2")
read -r code xpos vectors count features words teacher_epochs student_epochs favoured treebanks <<<"$row"
own=$out/$code
mkdir -p "$own"

train=(go run -C "$here/.." ./cmd/espalier train --seed 1)

# An interrupted run leaves a model too, but with its checkpoint.
finished() { [ -e "$1" ] && [ ! -e "$1.checkpoint" ]; }

# split_treebanks XPOS DIR FOLDER... writes DIR/NAME-train.conllu and DIR/NAME-dev.conllu for each folder.
split_treebanks() {
	mkdir -p "$2"
	for folder in "${@:3}"; do
		python3 "$here/treebanks.py" split "$data/$folder" "$2/${folder##*/}"-{train,dev}.conllu --xpos "$1"
	done
}

# The threads are fixed because the files depend on them. Once the joint teacher is finished, languages can be trained side by side.
if ! finished "$out/joint.model"; then
	mapfile -t all < <(grep -oE '(languages|treebanks)/\S+' <<<"$languages")
	split_treebanks no "$out/pool" "${all[@]}"
	others=("${others[@]/#/$data/}")
	python3 "$here/treebanks.py" pool "$out/pool-train.conllu" "$out"/pool/*-train.conllu "${others[@]/%//train.conllu}"
	# The smallest treebanks have the most to gain, so they choose the epoch.
	python3 "$here/treebanks.py" pool "$out/pool-dev.conllu" "$out"/pool/{de_gsd,ru_gsd,sv_talbanken,zh_gsdsimp}-dev.conllu
	"${train[@]}" --resume --threads 2 --train "$out/pool-train.conllu" --dev "$out/pool-dev.conllu" --language mul \
		--encoder FacebookAI/xlm-roberta-base --encoder-layers 8 --epochs 9 -o "$out/joint.model"
fi

read -ra folders <<<"$treebanks"
split_treebanks "$xpos" "$own" "${folders[@]}"
train+=(--threads 1 --language "$code")
credit="Trained on Universal Dependencies 2.16, https://universaldependencies.org:"
for folder in "${folders[@]}"; do
	name=${folder##*/}
	train+=(--train "$own/$name-train.conllu" --dev "$own/$name-dev.conllu")
	credit+=" $name, by $(sed -n 's/^Contributors: //p' "$data/$folder/README.txt")."
done
credit+=" Distilled from a parser on XLM-RoBERTa base (Conneau et al., 2020; MIT licence). \
The model's card, under languages/ in espalier's source, credits its teacher's treebanks, its text, its vectors and its word lists."

# The teacher gets the student's help with splitting too, or it would teach the student to undo that.
[ -s "$own/stages" ] || python3 "$here/stages.py" "$code" "$data/text/$code" "$own" "$own"/*-train.conllu >"$own/stages"
mapfile -t stages <"$own/stages"
train+=("${stages[@]}")
finished "$own/teacher.model" || "${train[@]}" --resume --init "$out/joint.model" --epochs "$teacher_epochs" -o "$own/teacher.model"

python3 "$here/text.py" "$data/text/$code" "$own/$code.txt" "$words" "$favoured"
python3 "$here/narrow_vectors.py" "$code" "$vectors" "$count" "$data/text/$code" "$own/$code.vectors"
train+=(--strict-ud --licence "CC BY-SA 4.0, https://creativecommons.org/licenses/by-sa/4.0/" --credit "$credit")
finished "$own/student.model" || "${train[@]}" --resume --teacher "$own/teacher.model" --unlabelled "$own/$code.txt" --answers "$own/answers" \
	--embeddings "$own/$code.vectors" --features "$features" --epochs "$student_epochs" -o "$own/student.model"

# A language that has splits of its own gains nothing from the teacher's, so its segmenter is trained again without them, and is smaller.
if [[ ${stages[*]} != *--splits* ]]; then
	cp "$own/student.model" "$own/$code.model"
else
	"${train[@]}" --parser "$own/student.model" -o "$own/$code.model"
fi
