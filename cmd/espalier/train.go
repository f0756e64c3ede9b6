package main

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/espalier-nlp/espalier/internal/scorer"
	"github.com/espalier-nlp/espalier/internal/train"
	"github.com/espalier-nlp/espalier/internal/ud"
)

type trainFlags struct {
	opener
	train, dev, unlabelled, splits   []string
	out, abbreviations, embeddings   string
	init, teacher, parser, textField string
	wordList, vocabulary             string
	treebank                         ud.Treebank
	test                             []string // the treebank's test files
	opts                             train.Options
	given                            func(flag string) bool
}

const (
	maxFolds         = 100
	maxEncoderLayers = 256
	maxFeatures      = 10_000_000
)

func trainCommand() *cobra.Command {
	var f trainFlags
	cmd := &cobra.Command{
		Use:   "train (--train FILE [--train FILE...] [--dev FILE] | --treebank NAME) -o MODEL",
		Short: "Learn to split, tag and parse a language from a treebank",
		Long: `Learn to split, lemmatise, tag and parse from CoNLL-U, CoNLL-X or MST files,
with settings that suit their size. The model kept is that of the epoch with the
best LAS on the dev data. Ctrl-C stops early and keeps the best model so far, as
MODEL.interrupted if MODEL is there already.
A network's state is kept in MODEL.checkpoint until the end, for --resume.

With --scorer generative --learner em it learns from no trees, and also takes
text with a sentence a line and spaces between its words.`,
		Example: `  espalier train --train hu-train.conllu --dev hu-dev.conllu -o hu.model
  espalier train --treebank hu_szeged --encoder FacebookAI/xlm-roberta-base -o hu.model
  espalier train --train few.conllu --folds 5 --embeddings cc.hu.300.vec.gz -o hu.model
  espalier train --train corrected.conllu --checked-only --init english -o mine.model
  espalier train --train hu-train.conllu --unlabelled news.txt -o distilled.model
  espalier train --train hu-train.conllu --scorer linear --learner mira --kbest 5 -o mira.model
  espalier train --train en-train.conllu --scorer linear --parts grand-sibling --projective -o model1.model
  espalier train --train tokens.txt --scorer generative --learner em -o em.model`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("unexpected argument %q; put --train before each training file", args[0])
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd.Context()) },
	}
	flags := cmd.Flags()
	f.given = flags.Changed
	flags.StringArrayVar(&f.train, "train", nil, "learn from `FILE`; repeat for several")
	flags.StringArrayVar(&f.dev, "dev", nil, "choose the best epoch on `FILE`; repeat for several (default: hold out some training data)")
	flags.Var(parsedFlag(&f.treebank, ud.Find), "treebank",
		"download the Universal Dependencies treebank `NAME`, such as de_gsd, learn from it and print its test scores")
	flags.StringVarP(&f.out, "out", "o", "", "write the model to `MODEL`")
	flags.Var(countFlag(&f.opts.Epochs, 1_000_000), "epochs", "go through the data `N` times (default: to suit its size)")
	flags.Var(parsedFlag(&f.opts.Roots, parseRoots), "roots",
		"`one|many` words may depend on the root (default: many only if the data has such trees)")
	flags.Uint64Var(&f.opts.Seed, "seed", 0, "seed the random choices with `S`")
	flags.StringVar(&f.opts.Language, "language", "", "store the data's language, as an ISO 639 `CODE` such as de, or mul for several")
	flags.StringVar(&f.opts.Licence, "licence", "", "store `TEXT` as the model's licence")
	flags.StringVar(&f.opts.Credit, "credit", "", "store `TEXT` as the credit to the data's makers")
	flags.BoolVar(&f.opts.CheckedOnly, "checked-only", false, `learn only from sentences that have the comment "# checked = yes"`)
	flags.BoolVar(&f.opts.StrictUD, "strict-ud", false, "keep parses to the rules of Universal Dependencies, even those that the data breaks")
	flags.Var(parsedFlag(&f.opts.Folds, twoTo(maxFolds)), "folds",
		"cross-validate over `N` folds in place of dev data, then learn from everything")
	flags.Var(parsedFlag(&f.init, modelPath), "init",
		"fine-tune `MODEL`, a file or a built-in one such as "+englishName+"; or start EM from a generative one")
	flags.Var(parsedFlag(&f.parser, modelPath), "parser",
		"keep the parser of `MODEL` as it is, and learn only the stages around it, such as splitting and lemmas")
	flags.Var(parsedFlag(&f.embeddings, nonEmpty), "embeddings",
		"give the network the word vectors in `FILE`: word2vec, fastText .vec or GloVe")
	flags.Var(parsedFlag(&f.wordList, nonEmpty), "word-list",
		"prefer the lemmas in `FILE`: a word a line, or a form, its lemma and its UPOS with tabs between them")
	flags.StringArrayVar(&f.unlabelled, "unlabelled", nil,
		"distil a large model into this one, on the text in `FILE` too; repeat for several")
	flags.Var(parsedFlag(&f.textField, nonEmpty), "text-field", "read unlabelled JSON Lines' text from the field `NAME` (default text)")
	flags.Var(parsedFlag(&f.teacher, modelPath), "teacher", "distil `MODEL`, which learned from the same data, and do not train a teacher")
	flags.Var(parsedFlag(&f.opts.Answers, nonEmpty), "answers", "keep the teacher's answers in `DIR`, for later runs on the same text")
	flags.BoolVar(&f.opts.Resume, "resume", false, "go on from the checkpoint of a run that was stopped, if there is one")
	f.addMethodFlags(cmd)
	f.addEncodingFlag(cmd)
	flags.Var(parsedFlag(&f.vocabulary, nonEmpty), "vocabulary",
		"find words in a script without spaces with the help of `FILE`: a word a line, perhaps with its count and a tag")
	flags.StringArrayVar(&f.splits, "splits", nil,
		"also learn to split text from `FILE`, CoNLL-U that needs no tags or trees; repeat for several")
	addAbbreviationsFlag(cmd, &f.abbreviations)
	addThreadsFlag(cmd, &f.opts.Threads)
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
	return cmd
}

func (f *trainFlags) addMethodFlags(cmd *cobra.Command) {
	flags, m := cmd.Flags(), &f.opts.Method
	flags.Var(parsedFlag(&m.Scorer, nonEmpty), "scorer", "the kind of model: `neural|transformer|linear|generative` "+
		"(default neural, or transformer with --encoder)")
	flags.Var(parsedFlag(&m.Encoder, nonEmpty), "encoder",
		"read words through a frozen BERT, RoBERTa or XLM-R: a Hugging Face `NAME`, which is downloaded, or a folder with its files")
	flags.Var(countFlag(&m.EncoderLayers, maxEncoderLayers), "encoder-layers", "use the encoder's lowest `N` layers (default: three quarters)")
	flags.Var(countFlag(&m.Features, maxFeatures), "features", "embed only the `N` commonest words, affixes and shapes, for a smaller file (default: to suit the data)")
	flags.Var(choiceFlag(&m.GivenTags, map[string]bool{"predict": false, "given": true}), "tags",
		"`predict|given`: with given, the model reads lemmas and tags from its input (default predict)")
	flags.BoolVar(&m.Projective, "projective", false, "learn to parse without crossing arcs")
	flags.Var(parsedFlag(&m.Size, nonEmpty), "size", "a network's `SIZE`: small, base, or large, which averages several (default base)")
	flags.Var(parsedFlag(&m.Parts, nonEmpty), "parts",
		"the `PARTS` that are scored: arc, sibling, grandchild or, in a linear model, grand-sibling or tri-sibling (default arc)")
	flags.StringSliceVar(&m.Without, "without", nil,
		"leave `GROUPS` out: a linear model's features, such as lemma,morphology, "+
			"or a generative model's direction, distance, words or smoothing")
	flags.Var(parsedFlag(&m.Prune, parseThreshold), "prune",
		"score higher-order parts only for arcs at least `T` times as likely as their word's best; 0 keeps all (default 0.001)")
	flags.Var(parsedFlag(&m.Learner, nonEmpty), "learner",
		"a linear model's `LEARNER`: crf, perceptron, mira, factored-mira or eg "+
			"(default crf; mira for higher-order parts with crossing arcs); "+
			"a generative model's: counts or em (default counts)")
	flags.Var(parsedFlag(&m.Start, nonEmpty), "start",
		"EM's first trees are `uniform|harmonic`: all alike, or likelier with short arcs (default harmonic)")
	flags.BoolVar(&m.Stop, "stop", false, "give a generative model stop probabilities: a better parser, but no language model")
	flags.Var(parsedFlag(&m.Optimizer, nonEmpty), "optimizer", "the linear CRF's `OPTIMIZER`: adagrad, sgd or lbfgs (default adagrad)")
	flags.Var(parsedFlag(&m.Prior, parsePositive), "prior",
		"the `VARIANCE` of the Gaussian prior, for crf and eg (default 0.1, or 0.02 with higher-order parts)")
	flags.Var(parsedFlag(&m.HiddenLabels, twoTo(scorer.MaxHiddenLabels)), "hidden-labels",
		"give each arc of a linear CRF one of `N` clusters, which are summed out")
	flags.Var(countFlag(&m.KBest, scorer.MaxKBest), "kbest", "give each MIRA step the `K` best trees (default 1)")
}

// twoTo parses a count of things of which one would be pointless.
func twoTo(most int) func(string) (int, error) {
	return func(text string) (int, error) {
		n, err := strconv.Atoi(text)
		if err != nil || n < 2 || n > most {
			return 0, fmt.Errorf("give a whole number from 2 to %d", most)
		}
		return n, nil
	}
}

func parsePositive(text string) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || x <= 0 {
		return 0, errors.New("give a number above 0")
	}
	return x, nil
}

// parseThreshold turns 0 into the library's word for no pruning.
func parseThreshold(text string) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || x < 0 {
		return 0, errors.New("give a number from 0 to 1")
	}
	return cmp.Or(x, -1), nil
}
