package main

import (
	"context"
	"errors"
	"iter"
	"strings"

	"github.com/spf13/cobra"

	"github.com/espalier-nlp/espalier"
	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/format"
)

type parseFlags struct {
	pipelineFlags
	opts espalier.ParseOptions
}

func parseCommand() *cobra.Command {
	var f parseFlags
	cmd := &cobra.Command{
		Use:   "parse [FILE...]",
		Short: "Split, tag and parse text",
		Long: `Split text into sentences and words, and give each word its lemma, tags, head
and label. With no FILE, or with -, read standard input. Input may be packed
with gzip, zstd or xz.

Input that is already split into words keeps its words. Its comments, and the
columns that the model does not predict, pass through unchanged.`,
		Example: `  echo "I don't know." | espalier parse --output tree
  espalier parse --text-field body posts.jsonl.gz -o parsed.jsonl.zst
  espalier parse -m hu.model hu-test.conllu -o parsed.conllu`,
		RunE: func(cmd *cobra.Command, paths []string) error { return f.run(cmd.Context(), paths) },
	}
	f.add(cmd)
	cmd.Flags().Var(&checkedFlag{set: f.keep}, "keep", "leave the input's `tags` alone: LEMMA, UPOS, XPOS and FEATS")
	f.needs = append(f.needs, need{[]string{"keep"}, []format.Format{format.CoNLLU, format.CoNLLX, format.MST}})
	addThreadsFlag(cmd, &f.opts.Threads)
	return cmd
}

func (f *parseFlags) keep(list string) error {
	for name := range strings.SplitSeq(list, ",") {
		if strings.TrimSpace(name) != "tags" {
			return errors.New("only tags can be kept")
		}
		f.opts.KeepTags = true
	}
	return nil
}

func (f *parseFlags) run(ctx context.Context, paths []string) error {
	p := &pipeline{pipelineFlags: &f.pipelineFlags, newTrees: true}
	p.stage = func(ctx context.Context, sentences iter.Seq2[*conllu.Sentence, error]) iter.Seq2[format.Item, error] {
		return func(yield func(format.Item, error) bool) {
			for result, err := range p.loaded.Parse(ctx, sentences, f.opts) {
				var item format.Item
				if err == nil {
					item.Sentence = result.Sentence
				}
				if !yield(item, err) {
					return
				}
			}
		}
	}
	return p.run(ctx, paths)
}
