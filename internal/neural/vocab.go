package neural

import (
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/fold"
)

// How a word becomes features is part of the model format: a change here makes
// existing models parse differently.

// A featureKind is one view of a word.
type featureKind int

const (
	formFeature featureKind = iota
	shapeFeature
	prefixFeature
	suffixFeature
	tagFeature
	featureKinds
)

const (
	maxAffix = 5 // in characters
	maxShape = 8 // in bytes
	// Rarer features get no embedding, so that training sees words without them.
	minFeatureCount = 2
	// separator joins stored features. Normalising keeps it out of them.
	separator = "\n"
)

// eachFeature calls visit with every feature of a word.
func eachFeature(form string, visit func(kind featureKind, text string)) {
	form = fold.Text(form)
	visit(shapeFeature, wordShape(form))
	form = strings.ToLower(form)
	visit(formFeature, form)
	end, start := 0, len(form)
	for n := 0; n < maxAffix && end < len(form); n++ {
		_, size := utf8.DecodeRuneInString(form[end:])
		end += size
		visit(prefixFeature, form[:end])
		_, size = utf8.DecodeLastRuneInString(form[:start])
		start -= size
		visit(suffixFeature, form[start:])
	}
}

// A token is what the network reads of a word.
type token struct {
	form string
	tags string // "" unless they are given
}

func tokenOf(w *conllu.Word, givenTags bool) token {
	if !givenTags {
		return token{form: w.Form}
	}
	return token{w.Form, "UPOS " + w.UPOS + "|XPOS " + w.XPOS + "|" + string(w.Feats) + "|LEMMA " + fold.Lower(w.Lemma)}
}

func (t token) each(visit func(kind featureKind, text string)) {
	if eachFeature(t.form, visit); t.tags != "" {
		for tag := range strings.SplitSeq(t.tags, "|") {
			visit(tagFeature, tag)
		}
	}
}

// wordShape names each character's class, and cuts runs to two: "McCoy's" is
// "XxXxx'x", and "1,000" is "9,99".
func wordShape(form string) string {
	shape := make([]byte, 0, maxShape)
	for _, r := range form {
		var class byte
		switch {
		case unicode.IsUpper(r):
			class = 'X'
		case unicode.IsLower(r):
			class = 'x'
		case unicode.IsLetter(r), unicode.IsMark(r):
			class = 'a'
		case unicode.IsNumber(r):
			class = '9'
		case r < utf8.RuneSelf:
			class = byte(r)
		default:
			class = '?'
		}
		if n := len(shape); n >= 2 && shape[n-1] == class && shape[n-2] == class {
			continue
		}
		if shape = append(shape, class); len(shape) == maxShape {
			break
		}
	}
	return string(shape)
}

// storedVocabulary has each kind's features in one string, each ended by
// separator: that loads several times faster than JSON arrays.
type storedVocabulary [featureKinds]string

// A vocabulary numbers features, which are then rows of the embedding table.
type vocabulary struct {
	ids  [featureKinds]map[string]int32
	size int
}

// countFeatures chooses the features to embed, given how often each token
// occurs. It also returns their counts, by number.
func countFeatures(tokens map[token]int) (stored storedVocabulary, counts []int) {
	var seen [featureKinds]map[string]int
	for kind := range seen {
		seen[kind] = map[string]int{}
	}
	for token, n := range tokens {
		token.each(func(kind featureKind, text string) { seen[kind][text] += n })
	}
	for kind := range seen {
		var joined strings.Builder
		for _, text := range slices.Sorted(maps.Keys(seen[kind])) {
			if n := seen[kind][text]; n >= minFeatureCount {
				joined.WriteString(text + separator)
				counts = append(counts, n)
			}
		}
		stored[kind] = joined.String()
	}
	return stored, counts
}

func (stored *storedVocabulary) size() int {
	n := 0
	for _, joined := range stored {
		n += strings.Count(joined, separator)
	}
	return n
}

func (stored *storedVocabulary) index() *vocabulary {
	v := new(vocabulary)
	for kind, joined := range stored {
		v.ids[kind] = make(map[string]int32, strings.Count(joined, separator))
		for {
			text, rest, ok := strings.Cut(joined, separator)
			if !ok {
				break
			}
			v.ids[kind][text], joined = int32(v.size), rest
			v.size++
		}
	}
	return v
}

// appendFeatures appends the numbers of a word's known features.
func (v *vocabulary) appendFeatures(ids []int32, t token) []int32 {
	t.each(func(kind featureKind, text string) {
		if id, ok := v.ids[kind][text]; ok {
			ids = append(ids, id)
		}
	})
	return ids
}
