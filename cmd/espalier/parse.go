package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"slices"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/espalier-nlp/espalier"
	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/format"
)

type parseFlags struct {
	model, out    string
	input, output format.Format
	opts          espalier.ParseOptions
}

func parseCommand() *cobra.Command {
	f := parseFlags{input: format.Auto}
	cmd := &cobra.Command{
		Use:   "parse [FILE...]",
		Short: "Tag and parse sentences that are split into words",
		Long: `Tag and parse sentences that are split into words. With no FILE, or with -,
read standard input.

UPOS, XPOS, FEATS, HEAD and DEPREL are predicted from the word forms alone.
Comments and every other column pass through unchanged.`,
		Example: `  echo 'The cat that I saw slept .' | espalier parse --input tokens
  espalier parse -m hu.model hu-test.conllu -o parsed.conllu`,
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd.Context(), args) },
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.model, "model", "m", "", "use the model in `FILE` (default: the embedded English model)")
	flags.Var(parsedFlag(&f.input, format.ParseInput), "input", "input `FORMAT`: auto, conllu, conllx or tokens, a sentence a line (default auto)")
	flags.Var(parsedFlag(&f.output, format.ParseOutput), "output", "output `FORMAT`: conllu or conllx (default: conllu, or conllx for conllx input)")
	addThreadsFlag(cmd, &f.opts.Threads)
	addOutputFlag(cmd, &f.out)
	cmd.PreRunE = func(*cobra.Command, []string) error {
		// An unset shell variable must not mean English.
		if flags.Changed("model") && (f.model == "" || f.model == standardStream) {
			return usageError{errors.New("--model needs the name of a file")}
		}
		return nil
	}
	return cmd
}

func (f *parseFlags) run(ctx context.Context, paths []string) error {
	if len(paths) == 0 {
		paths = []string{standardStream}
	}
	read := paths
	if f.model != "" {
		read = append([]string{f.model}, paths...)
	}
	if err := checkPaths(f.out, read...); err != nil {
		return err
	}
	model, err := loadModel(f.model)
	if err != nil {
		return err
	}
	files := newInputFiles(paths, f.input)
	// The first file's format decides the output's.
	first, err := files.open(0)
	if err != nil {
		return err
	}
	return writeOutput(ctx, f.out, func(ctx context.Context, out io.Writer) error {
		job := parseJob{
			files:  files,
			output: cmp.Or(f.output, format.DefaultOutput(first.Format())),
			meter:  newMeter(),
			// Results on a terminal show their own progress.
			quiet: f.out == standardStream && isTerminal(os.Stdout),
		}
		defer job.meter.close()
		job.writer = format.NewWriter(out, job.output)
		err := job.write(model.Parse(ctx, job.read(first), f.opts))
		// Whatever was parsed before a fault is still worth having.
		return cmp.Or(err, job.writer.Flush())
	})
}

// A parseJob feeds the parser from files, and writes what comes back.
type parseJob struct {
	files   *inputFiles
	output  format.Format
	writer  *format.Writer
	meter   *meter
	quiet   bool
	pending atomic.Int64 // sentences read and not yet written
}

// read yields the sentences of every file. The first is already open.
func (j *parseJob) read(first input) iter.Seq2[*conllu.Sentence, error] {
	return func(yield func(*conllu.Sentence, error) bool) {
		each := func(in input) bool {
			defer in.Close()
			for s, err := range j.writer.Adapt(in.Reader) {
				if j.pending.Add(1); !yield(s, err) {
					return false
				}
			}
			return true
		}
		more := each(first)
		for i := 1; more && i < len(j.files.paths); i++ {
			in, err := j.files.open(i)
			if err != nil {
				yield(nil, err)
				return
			}
			more = each(in)
		}
	}
}

func (j *parseJob) write(results iter.Seq2[*espalier.Result, error]) error {
	words, warned := 0, j.output == format.CoNLLX
	for result, err := range results {
		if err != nil {
			return err
		}
		if err := j.writer.Write(result.Sentence); err != nil {
			return err
		}
		// Someone may be waiting for this answer before they send more.
		if j.pending.Add(-1) == 0 {
			if err := j.writer.Flush(); err != nil {
				return err
			}
		}
		if !warned {
			warned = j.warnOfDeps(result.Sentence)
		}
		if words += len(result.Words); !j.quiet && j.meter.due() {
			j.meter.update(count(words, "word"), words, j.files.share())
		}
	}
	return nil
}

// warnOfDeps warns, and returns true, if the ninth column was made for another tree.
func (j *parseJob) warnOfDeps(s *conllu.Sentence) bool {
	i := slices.IndexFunc(s.Words, func(w conllu.Word) bool { return w.Deps != "_" })
	if i >= 0 {
		j.meter.println(fmt.Sprintf("espalier: warning: %s:%d: the DEPS column is now stale: it is copied unchanged, and may not match the new trees",
			printable(s.File), s.Words[i].Line))
	}
	return i >= 0
}
