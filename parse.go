package espalier

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"runtime"
	"sync"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/scorer"
	"github.com/espalier-nlp/espalier/internal/stream"
	"github.com/espalier-nlp/espalier/tree"
)

// MaxWords is the length of the longest sentence that is parsed or trained on.
const MaxWords = 1000

// batchWords is large enough for efficient matrix products, and small enough
// for their operands to stay in cache.
const batchWords = 512

// ParseOptions adjust [Model.Parse]. The zero value is the default.
type ParseOptions struct {
	// Threads is how many batches are parsed at once; 0 means one a core. It
	// has no effect on the results.
	Threads int
}

// A Result is a parsed sentence. It is a copy of the input with new UPOS, XPOS,
// FEATS, HEAD and DEPREL columns, and belongs to the caller.
type Result struct {
	*conllu.Sentence
}

// Parse tags and parses sentences, and yields them in order. A result depends
// only on its sentence's word forms. Memory stays flat however long the stream is.
//
// A sentence with no words or more than [MaxWords] yields a [*conllu.Error],
// and errors from sentences are passed on; the loop may continue after either.
// If ctx ends, its error is the last thing yielded.
//
// Parse reads ahead in sentences, on another goroutine, and never waits to
// fill a batch. If the loop ends early it does not wait for a read in progress:
// sentences is told to stop the next time that it yields.
func (m *Model) Parse(ctx context.Context, sentences iter.Seq2[*conllu.Sentence, error], opts ParseOptions) iter.Seq2[*Result, error] {
	threads, err := threadCount(opts.Threads)
	results := func(yield func(*Result, error) bool) {
		if err != nil {
			yield(nil, err)
			return
		}
		for s, err := range sentences {
			var result *Result
			if err == nil {
				err = checkLength(s)
			}
			if err == nil {
				result = &Result{s.Clone()}
			}
			if !yield(result, err) {
				return
			}
		}
	}
	return stream.Batcher[*Result]{
		Threads: threads,
		Size:    batchWords,
		Weigh:   func(r *Result) int { return len(r.Words) },
		Process: m.parseBatch,
	}.Run(ctx, results)
}

var solvers = sync.Pool{New: func() any { return new(tree.Solver) }}

// parseBatch annotates results in place, or sets their errors.
func (m *Model) parseBatch(ctx context.Context, results []*Result, errs []error) {
	solver := solvers.Get().(*tree.Solver)
	defer solvers.Put(solver)
	batch := make([]*conllu.Sentence, len(results))
	for i, r := range results {
		batch[i] = r.Sentence
	}
	m.scorer.Score(batch, func(i int, scores *scorer.Scores) {
		if err := m.space.Annotate(ctx, solver, scores, batch[i]); err != nil {
			errs[i] = fault(batch[i], err)
		}
	})
}

func checkLength(s *conllu.Sentence) error {
	switch {
	case s == nil:
		return &conllu.Error{Err: errors.New("the sentence is nil")}
	case len(s.Words) == 0:
		return fault(s, errors.New("the sentence has no words"))
	case len(s.Words) > MaxWords:
		return fault(s, fmt.Errorf("the sentence has %d words, and the limit is %d; split it", len(s.Words), MaxWords))
	}
	return nil
}

// fault places an error at the start of a sentence.
func fault(s *conllu.Sentence, err error) error {
	return &conllu.Error{File: s.File, Line: s.Line, Err: err}
}

func threadCount(asked int) (int, error) {
	// More could only cost memory.
	const maxThreads = 1024
	switch {
	case asked < 0 || asked > maxThreads:
		return 1, fmt.Errorf("threads must be from 0 to %d, not %d", maxThreads, asked)
	case asked == 0:
		return runtime.GOMAXPROCS(0), nil
	}
	return asked, nil
}
