package eval_test

import (
	"reflect"
	"runtime"
	"testing"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/eval"
)

var allOptions = []eval.Options{{}, {NoPunct: true}, {NonProjective: true}, {NoPunct: true, NonProjective: true}}

func TestCountsAreCoherent(t *testing.T) {
	for seed := range uint64(100) {
		gold, system := tangledPair(seed, 10)
		for _, opts := range allOptions {
			for name, s := range compare(t, each(gold...), each(system...), opts).All() {
				if s.Correct > min(s.Gold, s.System) || s.Aligned > s.Gold {
					t.Errorf("seed %d, %+v: %s = %+v", seed, opts, name, s)
				}
			}
			for name, s := range compare(t, each(gold...), each(gold...), opts).All() {
				if s.Correct != s.Gold || s.Correct != s.System {
					t.Errorf("seed %d, %+v: gold against itself has %s = %+v", seed, opts, name, s)
				}
			}
		}
		if g, s := tangledPair(seed, 10); !reflect.DeepEqual(g, gold) || !reflect.DeepEqual(s, system) {
			t.Fatalf("seed %d: Compare changed its input", seed)
		}
	}
}

func TestEmptyColumnsEqualUnderscores(t *testing.T) {
	bare := &conllu.Sentence{Words: []conllu.Word{{ID: 1, Form: "a"}}}
	r := compare(t, each(bare, new(conllu.Sentence)), read("system", "a/0/_/_/_/lemma"), eval.Options{})
	if r.AllTags.F1() != 1 || r.Lemmas.F1() != 1 || r.LCM.F1() != 1 {
		t.Errorf("got %+v", r)
	}
}

func liveHeap() int64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return int64(m.HeapAlloc)
}

// The sides never end a sentence at the same place until the very end.
func TestMemoryStaysFlat(t *testing.T) {
	const n = 20000
	parts := collect(t, read("parts", "a b/1 ; a ; b a/1 ; b"))
	var heap []int64
	gold := func(yield func(*conllu.Sentence, error) bool) {
		for i := 0; i < n && yield(parts[0], nil); i++ {
			if i == 10 || i == n-10 {
				heap = append(heap, liveHeap())
			}
		}
	}
	system := func(yield func(*conllu.Sentence, error) bool) {
		ok := yield(parts[1], nil)
		for i := 1; i < n && ok; i++ {
			ok = yield(parts[2], nil)
		}
		_ = ok && yield(parts[3], nil)
	}
	if r := compare(t, gold, system, eval.Options{}); r.Words.Correct != 2*n {
		t.Errorf("Words = %+v", r.Words)
	}
	if grown := heap[1] - heap[0]; grown > 256<<10 {
		t.Errorf("the heap grew by %d bytes", grown)
	}
}
