package conllu_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/espalier-nlp/espalier/conllu"
)

// TestWalking tries every way to give four words heads, bad ones included,
// against climbing from each word.
func TestWalking(t *testing.T) {
	const n, choices = 4, 8 // heads from -2 to 5
	s := conllu.NewSentence("a", "b", "c", "d")
	for code := range choices * choices * choices * choices {
		for i := range s.Words {
			s.Words[i].Head, code = code%choices-2, code/choices
		}
		for id := -2; id <= n+1; id++ {
			var children, subtree []*conllu.Word
			for i := 0; i < n && 0 <= id && id <= n; i++ {
				w := &s.Words[i]
				if w.Head == id {
					children = append(children, w)
				}
				for up, steps := w, 0; up != nil && steps < n; up, steps = s.Head(up.ID), steps+1 {
					if up.ID == id || up.Head == id {
						subtree = append(subtree, w)
						break
					}
				}
			}
			if !slices.Equal(s.Children(id), children) || !slices.Equal(s.Subtree(id), subtree) {
				t.Fatalf("wrong children or subtree of %d in %v", id, s.Words)
			}
			if id == 0 && ((s.CheckTree() == nil) != (len(subtree) == n) || (s.Root() == nil) != (children == nil)) {
				t.Fatalf("wrong root or verdict on %v", s.Words)
			}
		}
	}
}

func TestCheckTreeMessages(t *testing.T) {
	for text, want := range map[string]string{
		rows("1 a 0", "2 b 0"):                   "<nil>",
		rows("1 a 0", "2 b _"):                   `in:2: word 2 "b" has no head: its HEAD is "_"`,
		rows("1 a 1"):                            `in:1: the heads form a cycle: 1 "a" -> 1 "a"`,
		rows("1 a 3", "2 b 0", "3 c 4", "4 d 3"): `in:3: the heads form a cycle: 3 "c" -> 4 "d" -> 3 "c"`,
	} {
		if got := fmt.Sprint(mustRead(t, text)[0].CheckTree()); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
