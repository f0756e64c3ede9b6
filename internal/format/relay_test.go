package format

import (
	"errors"
	"iter"
	"slices"
	"testing"
	"testing/synctest"

	"github.com/espalier-nlp/espalier/conllu"
)

// readAhead is a stage that takes all it can get before it yields.
func readAhead(sentences iter.Seq2[*conllu.Sentence, error]) iter.Seq2[Item, error] {
	type entry struct {
		s   *conllu.Sentence
		err error
	}
	entries := make(chan entry, 100)
	go func() {
		defer close(entries)
		for s, err := range sentences {
			entries <- entry{s, err}
		}
	}()
	return func(yield func(Item, error) bool) {
		synctest.Wait()
		for e := range entries {
			if !yield(Item{Sentence: e.s}, e.err) {
				return
			}
		}
	}
}

func TestRelayKeepsDocumentsThroughErrors(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a, b := new(document), new(document)
		want := []Item{{Sentence: conllu.NewSentence("a"), doc: a}, {doc: a}, {}, {doc: b}}
		var got []Item
		for item, err := range Relay(func(yield func(Item, error) bool) {
			_ = yield(want[0], nil) && yield(want[1], nil) && yield(want[2], errors.New("bad")) && yield(want[3], nil)
		}, readAhead) {
			if got = append(got, item); (err != nil) != (len(got) == 3) {
				t.Errorf("item %d has the error %v", len(got), err)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

// The bubble also fails the test if the reader is left blocked.
func TestRelayReadsFewHugeRecordsAhead(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		huge := &document{fields: make([]byte, maxWaitingBytes+1)}
		read := 0
		for range Relay(func(yield func(Item, error) bool) {
			for read < 50 && yield(Item{doc: huge}, nil) {
				read++
			}
		}, readAhead) {
			if synctest.Wait(); read != 2 {
				t.Errorf("%d records were read ahead", read)
			}
			break
		}
	})
}
