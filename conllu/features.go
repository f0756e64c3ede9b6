package conllu

import (
	"iter"
	"strings"
)

// Features is a FEATS or MISC column: items joined by "|", or "_" for none.
type Features string

// Get returns the value of the first item with the given name, or "" if there
// is none.
func (f Features) Get(name string) string {
	for n, value := range f.All() {
		if n == name {
			return value
		}
	}
	return ""
}

// All yields the name and value of each item, in order. An item is split at
// its first "="; one that has none is all name.
func (f Features) All() iter.Seq2[string, string] {
	return func(yield func(name, value string) bool) {
		if f == "_" {
			return
		}
		for item := range strings.SplitSeq(string(f), "|") {
			name, value, _ := strings.Cut(item, "=")
			if item != "" && !yield(name, value) {
				return
			}
		}
	}
}
