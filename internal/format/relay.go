package format

import (
	"iter"
	"sync"

	"github.com/espalier-nlp/espalier/conllu"
)

// maxWaitingBytes bounds the JSON records that are read ahead. A stage counts
// only sentences, and a record of one sentence may have huge other fields.
const maxWaitingBytes = 32 << 20

// A Stage works on sentences, as a parser does, and knows nothing of documents.
// It yields an item or an error for each sentence or error, in order. It may
// read ahead on another goroutine, but must not wait for more before it yields.
type Stage func(iter.Seq2[*conllu.Sentence, error]) iter.Seq2[Item, error]

// Relay passes items through stage, and puts what comes out back in its
// document. The end of a document goes through as a sentence with no words.
func Relay(items iter.Seq2[Item, error], stage Stage) iter.Seq2[Item, error] {
	return func(yield func(Item, error) bool) {
		var q queue
		q.room.L = &q.mu
		defer q.abandon()
		sentences := func(yield func(*conllu.Sentence, error) bool) {
			end := new(conllu.Sentence)
			for item, err := range items {
				s := item.Sentence
				if s == nil && err == nil {
					s = end
				}
				q.push(waiting{item.doc, s == end})
				if !yield(s, err) {
					return
				}
			}
		}
		for item, err := range stage(sentences) {
			w := q.pop()
			if item.doc = w.doc; w.end {
				item.Sentence = nil
			}
			if !yield(item, err) {
				return
			}
		}
	}
}

// A waiting is what is kept of an item while a stage has its sentence.
type waiting struct {
	doc *document
	end bool
}

func (w waiting) size() int {
	if !w.end {
		return 0
	}
	return len(w.doc.fields)
}

type queue struct {
	mu        sync.Mutex
	room      sync.Cond
	items     []waiting
	bytes     int
	abandoned bool
}

func (q *queue) push(w waiting) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for q.bytes > maxWaitingBytes && !q.abandoned {
		q.room.Wait()
	}
	q.items, q.bytes = append(q.items, w), q.bytes+w.size()
}

// pop returns the zero value if nothing waits, as when a stage fails by itself.
func (q *queue) pop() (w waiting) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.items) > 0 {
		w, q.items[0] = q.items[0], waiting{}
		q.items, q.bytes = q.items[1:], q.bytes-w.size()
		q.room.Signal()
	}
	return w
}

func (q *queue) abandon() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.abandoned = true
	q.room.Signal()
}
