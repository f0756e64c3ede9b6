package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/espalier-nlp/espalier"
	"github.com/espalier-nlp/espalier/internal/atomicfile"
	"github.com/espalier-nlp/espalier/internal/compress"
	"github.com/espalier-nlp/espalier/internal/generative"
	"github.com/espalier-nlp/espalier/internal/linear"
)

type trainFlags struct {
	train, dev         []string
	out, abbreviations string
	init               string
	opts               espalier.TrainOptions
}

func trainCommand() *cobra.Command {
	var f trainFlags
	cmd := &cobra.Command{
		Use:   "train --train FILE [--train FILE...] [--dev FILE] -o MODEL",
		Short: "Learn to split, tag and parse a language from a treebank",
		Long: `Learn to split, lemmatise, tag and parse from CoNLL-U, CoNLL-X or MST files,
with settings that suit their size. The model kept is that of the epoch with the
best LAS on the dev data. Ctrl-C stops early and keeps the best model so far.

With --scorer generative --learner em it learns from no trees, and also takes
text with a sentence a line and spaces between its words.`,
		Example: `  espalier train --train hu-train.conllu --dev hu-dev.conllu -o hu.model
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
	flags.StringArrayVar(&f.train, "train", nil, "learn from `FILE`; repeat for several")
	flags.StringArrayVar(&f.dev, "dev", nil, "choose the best epoch on `FILE` (default: hold out some training data)")
	flags.StringVarP(&f.out, "out", "o", "", "write the model to `MODEL`")
	flags.Var(countFlag(&f.opts.Epochs, 1_000_000), "epochs", "go through the data `N` times (default: to suit its size)")
	flags.Var(parsedFlag(&f.opts.Roots, parseRoots), "roots", "`one|many` words may depend on the root (default: many only if the data has such trees)")
	flags.Uint64Var(&f.opts.Seed, "seed", 0, "seed the random choices with `S`")
	flags.StringVar(&f.opts.Licence, "licence", "", "store `TEXT` as the model's licence")
	flags.StringVar(&f.opts.Credit, "credit", "", "store `TEXT` as the credit to the data's makers")
	flags.Var(parsedFlag(&f.init, modelPath), "init", "start EM from the generative `MODEL`, and keep its labels and tagger")
	f.addMethodFlags(cmd)
	addAbbreviationsFlag(cmd, &f.abbreviations)
	addThreadsFlag(cmd, &f.opts.Threads)
	cobra.CheckErr(errors.Join(cmd.MarkFlagRequired("train"), cmd.MarkFlagRequired("out")))
	return cmd
}

func (f *trainFlags) addMethodFlags(cmd *cobra.Command) {
	flags, m := cmd.Flags(), &f.opts.Method
	flags.Var(parsedFlag(&m.Scorer, nonEmpty), "scorer", "the kind of model: `neural|linear|generative` (default neural)")
	flags.Var(choiceFlag(&m.GivenTags, map[string]bool{"predict": false, "given": true}), "tags",
		"`predict|given`: with given, the model reads lemmas and tags from its input (default predict)")
	flags.BoolVar(&m.Projective, "projective", false, "learn to parse without crossing arcs")
	flags.Var(parsedFlag(&m.Parts, nonEmpty), "parts",
		"a linear model's `PARTS`: arc, sibling, grandchild, grand-sibling or tri-sibling (default arc)")
	flags.StringSliceVar(&m.Without, "without", nil,
		"leave `GROUPS` out: a linear model's features, such as lemma,morphology, or a generative model's direction, distance, words or smoothing")
	flags.Var(parsedFlag(&m.Prune, parseThreshold), "prune",
		"score higher-order parts only for arcs at least `T` times as likely as their word's best; 0 keeps all (default 0.001)")
	flags.Var(parsedFlag(&m.Learner, nonEmpty), "learner",
		"a linear model's `LEARNER`: crf, perceptron, mira, factored-mira or eg (default crf; mira for higher-order parts with crossing arcs); "+
			"a generative model's: counts or em (default counts)")
	flags.Var(parsedFlag(&m.Start, nonEmpty), "start", "EM's first trees are `uniform|harmonic`: all alike, or likelier with short arcs (default harmonic)")
	flags.BoolVar(&m.Stop, "stop", false, "give a generative model stop probabilities: a better parser, but no language model")
	flags.Var(parsedFlag(&m.Optimizer, nonEmpty), "optimizer", "the linear CRF's `OPTIMIZER`: adagrad, sgd or lbfgs (default adagrad)")
	flags.Var(parsedFlag(&m.Prior, parsePositive), "prior", "the `VARIANCE` of the Gaussian prior, for crf and eg (default 0.1, or 0.02 with higher-order parts)")
	flags.Var(countFlag(&m.HiddenLabels, linear.MaxHiddenLabels), "hidden-labels", "give each arc of a linear CRF one of `N` clusters, which are summed out")
	flags.Var(countFlag(&m.KBest, espalier.MaxKBest), "kbest", "give each MIRA step the `K` best trees (default 1)")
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

func (f *trainFlags) run(ctx context.Context) error {
	var err error
	if f.init != "" {
		if f.opts.Init, err = espalier.Load(f.init); err != nil {
			return err
		}
	}
	if err := f.opts.Check(); err != nil {
		return usageError{err}
	}
	if f.out == standardStream || f.out == "" {
		return usageError{errors.New("-o needs the name of a file for the model")}
	}
	if compress.Named(f.out) {
		return usageError{fmt.Errorf("a model is not packed; do not call it %s", f.out)}
	}
	read := slices.Concat(f.train, f.dev)
	for _, path := range []string{f.abbreviations, f.init} {
		if path != "" {
			read = append(read, path)
		}
	}
	if err := checkPaths(f.out, read...); err != nil {
		return err
	}
	if f.opts.Abbreviations, err = readAbbreviations(f.abbreviations); err != nil {
		return err
	} else if err := f.opts.Check(); err != nil {
		return usageError{err}
	}
	if err := atomicfile.Check(f.out); err != nil {
		return err
	}
	ctx, stop := interruptible(ctx)
	defer stop()

	start := time.Now()
	var display trainDisplay
	plain := f.opts.Learner == generative.EM
	if f.opts.Progress = display.show; len(f.dev) > 0 {
		f.opts.Dev = readSentences(plain, f.dev...)
	}
	model, err := espalier.Train(ctx, readSentences(plain, f.train...), f.opts)
	if display.meter != nil {
		display.meter.close()
	}
	interrupted := errors.Is(err, context.Canceled)
	switch {
	case model == nil && interrupted:
		return errors.New("interrupted before the first epoch was over; no model was written")
	case model == nil:
		return err
	case interrupted:
		fmt.Fprintln(os.Stderr, "Interrupted; keeping the best model so far.")
		err = nil
	}
	if saveErr := model.Save(f.out); saveErr != nil {
		return errors.Join(err, saveErr)
	}
	summarize(model, f.out, time.Since(start))
	return err
}

func summarize(model *espalier.Model, path string, took time.Duration) {
	info := model.Info()
	fmt.Fprintf(os.Stderr, "Wrote %s (%s) after %s, from epoch %d.\n", printable(path), fileSize(model), took.Round(time.Second), info.Epoch)
	if len(info.DevScores) > 0 {
		fmt.Fprintln(os.Stderr, "Dev scores:  "+devScores(info.DevScores, allMetrics...))
	}
	if info.Prune > 0 {
		fmt.Fprintln(os.Stderr, "Pruning "+pruning(&info)+".")
	}
	if model.Roots() == espalier.ManyRoots {
		fmt.Fprintln(os.Stderr, "Its trees may have several roots.")
	}
	fmt.Fprintf(os.Stderr, "Parse with it:  espalier parse -m %s FILE\n", printable(shellWord(path)))
}
