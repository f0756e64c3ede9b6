package segment

import (
	"strings"

	"github.com/espalier-nlp/espalier/internal/hashed"
)

// A dictionary gives the hash of a token's commonest tag, by the hash of its
// key. An unknown token's is 0.
type dictionary map[uint64]uint64

// storedDictionary lists each tag's keys in one string, each ended by a line feed.
type storedDictionary map[string]string

func (stored storedDictionary) index() dictionary {
	size := 0
	for _, keys := range stored {
		size += strings.Count(keys, "\n")
	}
	dict := make(dictionary, size)
	for name, keys := range stored {
		tag := hashed.String(name) | 1
		for key := range strings.Lines(keys) {
			// Should two keys collide, the order of the loop must not matter.
			word := hashed.String(strings.TrimSuffix(key, "\n"))
			dict[word] = max(dict[word], tag)
		}
	}
	return dict
}

// longest returns how many atoms, at most, continue a beginning to make a known
// token, and that token's tag.
func (dict dictionary) longest(beginning uint64, atoms []atom) (n, tag uint64) {
	for i := range atoms {
		if atoms[i].class == edge {
			break
		}
		beginning = hashed.Extend(beginning, atoms[i].key)
		if found := dict[beginning]; found != 0 {
			n, tag = uint64(i+1), found
		}
	}
	return n, tag
}
