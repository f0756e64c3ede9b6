package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/espalier-nlp/espalier"
	"github.com/espalier-nlp/espalier/internal/atomicfile"
	"github.com/espalier-nlp/espalier/internal/compress"
)

type trainFlags struct {
	train, dev         []string
	out, abbreviations string
	opts               espalier.TrainOptions
}

func trainCommand() *cobra.Command {
	var f trainFlags
	cmd := &cobra.Command{
		Use:   "train --train FILE [--train FILE...] [--dev FILE] -o MODEL",
		Short: "Learn to split, tag and parse a language from a treebank",
		Long: `Learn to split, lemmatise, tag and parse from CoNLL-U, CoNLL-X or MST files,
with settings that suit their size. The model kept is that of the epoch with the
best LAS on the dev data. Ctrl-C stops early and keeps the best model so far.`,
		Example: "  espalier train --train hu-train.conllu --dev hu-dev.conllu -o hu.model",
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
	addAbbreviationsFlag(cmd, &f.abbreviations)
	addThreadsFlag(cmd, &f.opts.Threads)
	cobra.CheckErr(errors.Join(cmd.MarkFlagRequired("train"), cmd.MarkFlagRequired("out")))
	return cmd
}

func (f *trainFlags) run(ctx context.Context) error {
	if f.out == standardStream || f.out == "" {
		return usageError{errors.New("-o needs the name of a file for the model")}
	}
	if compress.Named(f.out) {
		return usageError{fmt.Errorf("a model is not packed; do not call it %s", f.out)}
	}
	read := slices.Concat(f.train, f.dev)
	if f.abbreviations != "" {
		read = append(read, f.abbreviations)
	}
	if err := checkPaths(f.out, read...); err != nil {
		return err
	}
	var err error
	if f.opts.Abbreviations, err = readAbbreviations(f.abbreviations); err != nil {
		return err
	}
	if err := atomicfile.Check(f.out); err != nil {
		return err
	}
	ctx, stop := interruptible(ctx)
	defer stop()

	start := time.Now()
	var display trainDisplay
	if f.opts.Progress = display.show; len(f.dev) > 0 {
		f.opts.Dev = readTreebanks(f.dev...)
	}
	model, err := espalier.Train(ctx, readTreebanks(f.train...), f.opts)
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

// A trainDisplay words training's progress.
type trainDisplay struct {
	meter *meter
	words int // in one epoch, near enough
}

func (d *trainDisplay) show(p espalier.Progress) {
	info := &p.Info
	epoch := fmt.Sprintf("epoch %*d/%d", len(fmt.Sprint(info.Epochs)), info.Epoch, info.Epochs)
	switch {
	case info.Epoch == 0:
		d.meter = newMeter()
		var sentences int
		sentences, d.words = total(info.Train)
		d.meter.println(fmt.Sprintf("Training on %s (%s) with %s.",
			count(sentences, "sentence"), count(d.words, "word"), count(info.Threads, "thread")))
		for _, set := range info.Train {
			if set.Headless > 0 {
				d.meter.println(fmt.Sprintf("In %s, HEAD is _ for %s: any head that fits the rest counts as right.", printable(set.Name), count(set.Headless, "word")))
			}
		}
		d.meter.println("Scoring each epoch on " + devSource(info) + ".")
	case info.DevScores == nil:
		if d.meter.due() {
			d.meter.update(epoch, int(p.Done*float64(info.Epochs)*float64(d.words)), p.Done)
		}
	default:
		line := fmt.Sprintf("%s  loss %.2f  %s", epoch, p.Loss, devScores(info.DevScores))
		mark := "  "
		if p.Best {
			mark = " *"
		}
		if line += mark; !d.meter.live && p.Done < 1 {
			line += "  " + d.meter.left(p.Done)
		}
		d.meter.println(strings.TrimSpace(line))
	}
}

func summarize(model *espalier.Model, path string, took time.Duration) {
	info := model.Info()
	fmt.Fprintf(os.Stderr, "Wrote %s (%s) after %s, from epoch %d.\n", printable(path), fileSize(model), took.Round(time.Second), info.Epoch)
	fmt.Fprintln(os.Stderr, "Dev scores:  "+devScores(info.DevScores))
	if model.Roots() == espalier.ManyRoots {
		fmt.Fprintln(os.Stderr, "Its trees may have several roots.")
	}
	fmt.Fprintf(os.Stderr, "Parse with it:  espalier parse -m %s FILE\n", printable(shellWord(path)))
}
