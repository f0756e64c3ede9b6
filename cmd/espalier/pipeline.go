package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"os"
	"slices"
	"sync/atomic"

	"github.com/espalier-nlp/espalier"
	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/format"
)

// A pipeline reads files, passes their sentences through a stage and writes
// them. It is all of parse and convert but that stage.
type pipeline struct {
	*pipelineFlags
	// trees reads the trees that JSON records hold. newTrees says that the
	// stage replaces trees, and so needs the model whatever the input is.
	trees, newTrees bool
	checkModel      func(*espalier.Model) error // with newTrees
	stage           func(context.Context, iter.Seq2[*conllu.Sentence, error]) iter.Seq2[format.Item, error]

	loaded    *espalier.Model     // nil until it is needed
	segmenter *espalier.Segmenter // likewise
	files     *inputFiles
	writer    *format.Writer
	meter     *meter
	pending   atomic.Int64 // items read and not yet written
}

// unlikeCoNLL are the extensions that nobody gives to a file of columns.
var unlikeCoNLL = []format.Format{format.JSONL, format.SVG}

func (p *pipeline) run(ctx context.Context, paths []string) error {
	if len(paths) == 0 {
		paths = []string{standardStream}
	}
	if err := p.prepare(paths); err != nil {
		return err
	}
	p.meter = newMeter()
	defer p.meter.close()
	p.files = newInputFiles(paths, p.input, format.ReadOptions{
		Segment: func(r io.Reader, name string) iter.Seq2[*conllu.Sentence, error] {
			return p.segmenter.Sentences(r, name)
		},
		Fields: p.fields, Trees: p.trees, Warn: p.warn,
	})
	first, err := p.open()
	if err != nil {
		return err
	}
	if named := format.Format(extension(p.out)); p.given("output") == "" && slices.Contains(unlikeCoNLL, named) && named != p.output {
		p.warn(fmt.Errorf("the name %s does not choose the format; for %s, add --output %[2]s", p.out, named))
	}
	return writeOutput(ctx, p.out, func(ctx context.Context, out io.Writer) error {
		p.writer = format.NewWriter(out, cmp.Or(p.output, format.CoNLLU), p.fields)
		if p.newTrees {
			p.writer.Labels = p.loaded.Labels()
		}
		err := p.write(format.Relay(p.read(first), func(sentences iter.Seq2[*conllu.Sentence, error]) iter.Seq2[format.Item, error] {
			return p.stage(ctx, sentences)
		}))
		if err != nil {
			// Whatever was done before a fault is still worth having.
			return cmp.Or(err, p.writer.Flush())
		}
		return p.writer.Close()
	})
}

// prepare does all that can fail before any input is read.
func (p *pipeline) prepare(paths []string) (err error) {
	if err := p.check("the input", p.input, cmp.Or(p.output, format.DefaultOutput(p.input))); err != nil {
		return err
	}
	read := slices.DeleteFunc([]string{p.model, p.abbreviations}, func(path string) bool { return path == "" })
	if err := checkPaths(p.out, append(read, paths...)...); err != nil {
		return err
	}
	if p.text.Abbreviations, err = readAbbreviations(p.abbreviations); err != nil {
		return err
	}
	if p.newTrees {
		if p.loaded, err = loadModel(p.model); err == nil {
			err = p.checkModel(p.loaded)
		}
	}
	return err
}

// open returns the next input, or nil. The first decides the output's format.
func (p *pipeline) open() (*input, error) {
	in, err := p.files.next()
	if in == nil {
		return nil, err
	}
	if p.output == "" {
		p.output = format.DefaultOutput(in.Format())
	}
	err = p.check(in.name, in.Format(), p.output)
	if from := in.Format(); err == nil && p.newTrees && !from.Treebank() && from != format.Blank && p.loaded.Info().GivenTags {
		err = usageError{fmt.Errorf("%s was trained with --tags given, so it needs tagged conllu, conllx or mst input, and %s is %s", p.model, in.name, from)}
	}
	if err == nil && in.Format().Raw() && p.segmenter == nil {
		err = p.loadSegmenter()
	}
	if err != nil {
		in.Close()
		return nil, err
	}
	return in, nil
}

func (p *pipeline) loadSegmenter() (err error) {
	if p.loaded == nil {
		if p.loaded, err = loadModel(p.model); err != nil {
			return err
		}
	}
	// Without options, only the model can be at fault.
	if _, err := p.loaded.Segmenter(espalier.TextOptions{}); err != nil {
		return fmt.Errorf("%s: %w", p.model, err)
	}
	if p.text.Warn = p.warn; p.input == format.Lines {
		p.text.Newlines = espalier.NewlineOnly
	}
	if p.segmenter, err = p.loaded.Segmenter(p.text); err != nil {
		return usageError{err}
	}
	return nil
}

// read yields the items of every file. The first is already open.
func (p *pipeline) read(first *input) iter.Seq2[format.Item, error] {
	return func(yield func(format.Item, error) bool) {
		each := func(in *input) bool {
			defer in.Close()
			for item, err := range p.writer.Adapt(in.Reader) {
				if p.pending.Add(1); !yield(item, err) {
					return false
				}
			}
			return true
		}
		for in := first; in != nil && each(in); {
			var err error
			if in, err = p.open(); err != nil {
				yield(format.Item{}, err)
			}
		}
	}
}

func (p *pipeline) write(items iter.Seq2[format.Item, error]) error {
	// Results on a terminal show their own progress.
	quiet := p.out == standardStream && isTerminal(os.Stdout)
	copies := p.newTrees && (p.output == format.CoNLLU || p.output == format.AsRead)
	stale := staleWatch{warn: p.warn}
	words, skipped := 0, 0
	for item, err := range items {
		if err == nil {
			err = p.writer.Write(item)
		}
		switch s := item.Sentence; {
		case err != nil && (!p.skip || !format.Skippable(err)):
			return err
		case err != nil:
			skipped++
			p.meter.println("espalier: skipped " + printable(err.Error()))
		case s != nil:
			words += len(s.Words)
			if copies {
				stale.deps(s)
			}
			if copies && item.Parse.Confidence == nil {
				stale.probabilities(s)
			}
		}
		// Someone may be waiting for this answer before they send more.
		if p.pending.Add(-1) == 0 {
			if err := p.writer.Flush(); err != nil {
				return err
			}
		}
		if !quiet && p.meter.due() {
			p.meter.update(count(words, "word"), words, p.files.share())
		}
	}
	if skipped > 0 {
		p.meter.println("espalier: " + grouped(skipped) + " skipped in all")
	}
	return nil
}

func (p *pipeline) warn(err error) { p.meter.println(warning(err)) }
