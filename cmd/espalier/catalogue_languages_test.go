//go:build !nolanguages

package main

import (
	"strings"
	"testing"

	"github.com/espalier-nlp/espalier"
	"github.com/espalier-nlp/espalier/english"
)

// In each text the last sentence says that children read books. The lemmas are of its subject, its root and its object.
var languageCases = map[string]struct{ text, lemmas string }{
	"de": {"Es ist schon spät, und wir sind mit dem Hund im Garten. Die Kinder lesen die Bücher.", "Kind lesen Buch"},
	"es": {"Ya es tarde, y estamos con el perro en el jardín de la casa. Los niños leyeron los libros.", "niño leer libro"},
	"fr": {"Il est déjà tard, et nous sommes avec le chien dans le jardin. Les enfants lisent les livres.", "enfant lire livre"},
	"ja": {"もう遅いので、私たちは犬と一緒に家の庭にいます。子供が本を読んだ。", "子供 読む 本"},
	"nl": {"Het is al laat, en wij zijn met de hond in de tuin van het huis. De kinderen lezen de boeken.", "kind lezen boek"},
	"pt": {"Já é tarde, e não estamos com o cão no jardim da casa. As crianças leram os livros.", "criança ler livro"},
	"ru": {"Уже поздно, и мы с собакой сидим в саду, но он не с нами. Дети читали книги.", "ребенок читать книга"},
	"sv": {"Det är redan sent, och vi är inte med hunden i trädgården. Barnen läste böckerna.", "barn läsa bok"},
	"zh": {"现在已经很晚了，我们和狗都在家里的花园里。孩子阅读书籍。", "孩子 阅读 书籍"},
}

func TestEachLanguageIsParsedFromRawText(t *testing.T) {
	const maxBytes = 6_000_000
	for _, b := range languageModels {
		m, err := espalier.LoadBytes(b.Bytes())
		must(t, err)
		c := languageCases[b.Language]
		opts := espalier.ParseOptions{Text: espalier.TextOptions{Warn: func(err error) { t.Errorf("%s: %v", b.Name, err) }}}
		var sentences []string
		for s, err := range m.ParseText(t.Context(), c.text, opts) {
			must(t, err)
			lemmas := map[string]string{}
			for _, w := range s.Words {
				lemmas[w.Deprel] = strings.ReplaceAll(w.Lemma, "ё", "е")
			}
			sentences = append(sentences, lemmas["nsubj"]+" "+lemmas["root"]+" "+lemmas["obj"])
		}
		if len(sentences) != 2 || sentences[1] != c.lemmas || len(b.Bytes()) > maxBytes {
			t.Errorf("%s has %d bytes, and gives %q", b.Name, len(b.Bytes()), sentences)
		}
	}
}

func TestTheLibraryNamesEachLanguagesPackage(t *testing.T) {
	m, err := english.Load()
	must(t, err)
	for _, b := range languageModels {
		var warning string
		opts := espalier.ParseOptions{Text: espalier.TextOptions{Warn: func(err error) { warning = err.Error() }}}
		for _, err := range m.ParseText(t.Context(), languageCases[b.Language].text, opts) {
			must(t, err)
		}
		if !strings.Contains(warning, "package languages/"+b.Name+" ") {
			t.Errorf("%s gets the warning %q", b.Name, warning)
		}
	}
}
