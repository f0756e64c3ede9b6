package segment

// Some things stay one token whatever the treebank taught: addresses, paths,
// version numbers, and the abbreviations and patterns that the user gives.

import (
	"fmt"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/espalier-nlp/espalier/internal/fold"
	"github.com/espalier-nlp/espalier/internal/lines"
)

var technical = sync.OnceValue(func() *regexp.Regexp {
	const (
		// Other scripts are left out because text in them may follow with no space.
		alnum = `0-9\p{Latin}\p{Cyrillic}\p{Greek}\x{300}-\x{36f}`
		tail  = `[` + alnum + `_!#$%&'()*+,./:;=?@\[\]~-]`
		label = `[` + alnum + `][` + alnum + `_-]*`
		name  = `[` + alnum + `_.+~-]+`
		// Endings that are also common words would swallow "there.it was".
		domain = `com|org|net|edu|gov|mil|int|info|biz|dev|app|xyz|io|ai|co|tv|fm|ly|gg|cc|uk|eu|de|fr|nl|ch|cz|hu|pl|ru|jp|cn|vn|` +
			`br|au|ca|se|dk|fi|ee|lv|lt|ie|es|pt|gr|ro|sk|si|hr|bg|ua|tr|il|ir|eg|za|ng|ke|pk|th|sg|hk|tw|kr|ph|nz|mx|ar|cl`
		// Any ending will do after two names, or before a port or a path.
		host  = `[a-z0-9][a-z0-9-]*`
		where = `(?::\d+)?(?:/` + tail + `*)?`
		file  = `txt|md|pdf|docx?|xlsx?|pptx?|csv|tsv|jsonl?|xml|ya?ml|toml|ini|conf|log|html?|css|js|ts|py|go|rs|cpp|java|sh|` +
			`sql|exe|dll|zip|tar|gz|png|jpe?g|gif|svg|mp[34]`
	)
	re := regexp.MustCompile(strings.Join([]string{
		`(?i:[a-z][a-z0-9+]*://|www\.|mailto:)` + tail + `+`,
		`[` + alnum + `][` + alnum + `_.%+-]*@` + label + `(?:\.` + label + `)+`,
		`(?:` + label + `\.)+(?:` + domain + `|(?i:com|org|edu|gov)|NET)\b(?:\.[a-z]{2}\b)?` + where,
		`\b(?:` + host + `\.)+[a-z][a-z0-9-]+\.[a-z]{2,}\b` + where,
		`\b` + host + `\.[a-z]{2,}(?::\d+\b|/[` + alnum + `])` + tail + `*`,
		`\b(?:localhost|\d{1,3}(?:\.\d{1,3}){3}):\d+` + where,
		// Paths from a root, then relative ones that end in a file's name, then a file alone.
		`\B(?:~|\.\.?)?/\.?[a-zA-Z_][` + alnum + `_.+~-]*(?:/` + name + `)*/?`,
		`(?:\b[A-Za-z]:|\\)(?:\\` + name + `)+\\?`,
		`(?:` + name + `[/\\])+` + name + `\.[a-z][a-z0-9]{0,4}\b`,
		`(?:` + label + `\.)+(?:` + file + `)\b`,
		`\b(?:[vV]\d+(?:\.\d+)+|\d+(?:\.\d+){2,})(?:-(?i:alpha|beta|rc|dev|pre|snapshot)(?:\.?\d+)*)?(?:\+[0-9a-z]+(?:\.[0-9a-z]+)*)?`,
	}, "|"))
	// A domain can be the start of a longer name, as in "a.co.example.me" or "a.se.txt".
	re.Longest()
	return re
})

// mayBeTechnical spares nearly every run the regular expression.
func mayBeTechnical(atoms []atom) bool {
	for i := range len(atoms) - 1 {
		if a := &atoms[i]; a.text == "/" || a.text == `\` || a.text == "localhost" || a.text == "." && atoms[i+1].class.merges() {
			return true
		}
	}
	return false
}

// trimSentence returns a match without the punctuation of the sentence around it.
func trimSentence(match string) string {
	opened := strings.Count(match, "(") + strings.Count(match, "[")
	closed := strings.Count(match, ")") + strings.Count(match, "]")
	for match != "" {
		switch last := match[len(match)-1]; {
		case (last == ')' || last == ']') && closed > opened:
			closed--
		case strings.IndexByte(".,;:!?'*([", last) < 0:
			return match
		}
		match = match[:len(match)-1]
	}
	return match
}

// A keeper finds what must stay whole.
type keeper struct {
	patterns      []*regexp.Regexp
	abbreviations map[string]bool
	longest       int // of the abbreviations, in atoms
}

func newKeeper(abbreviations []string, patterns []*regexp.Regexp) (*keeper, error) {
	k := &keeper{patterns: slices.Clone(patterns), abbreviations: map[string]bool{}}
	for _, pattern := range patterns {
		if pattern == nil {
			return nil, errNilPattern
		}
		if tree, err := syntax.Parse(pattern.String(), syntax.Perl); err == nil && hasLiteralSpace(tree) {
			return nil, fmt.Errorf("the token pattern %s has a space, but is matched only between spaces", lines.Quote(pattern.String()))
		}
	}
	for _, entry := range abbreviations {
		// Of "et al." only the last part needs keeping.
		parts := strings.Fields(fold.Text(entry))
		for i, part := range parts {
			if i == len(parts)-1 && !strings.HasSuffix(part, ".") {
				part += "."
			}
			if strings.HasSuffix(part, ".") && part != "." {
				_, first := utf8.DecodeRuneInString(part)
				k.abbreviations[part] = true
				k.abbreviations[strings.ToUpper(part)] = true
				k.abbreviations[strings.ToUpper(part[:first])+part[first:]] = true
				k.longest = max(k.longest, len(appendAtoms(nil, part, place{})))
			}
		}
	}
	return k, nil
}

func hasLiteralSpace(re *syntax.Regexp) bool {
	return re.Op == syntax.OpLiteral && slices.ContainsFunc(re.Rune, fold.IsSpace) || slices.ContainsFunc(re.Sub, hasLiteralSpace)
}

// mark sets the verdicts within one run, and at its ends. It reports whether
// the run's last atom must end a token.
func (k *keeper) mark(run string, atoms []atom) (closed bool) {
	for i := range atoms {
		// No treebank has enough of these to learn from.
		if a := &atoms[i]; a.class == emoji || a.text == "—" || a.text == "…" {
			closed = keep(atoms, i, i+1) || closed
		}
	}
	if len(atoms) > 1 && len(k.abbreviations) > 0 {
		closed = k.markAbbreviations(run, atoms) || closed
	}
	if mayBeTechnical(atoms) {
		for _, m := range technical().FindAllStringIndex(run, -1) {
			closed = keepBytes(atoms, m[0], m[0]+len(trimSentence(run[m[0]:m[1]]))) || closed
		}
	}
	for _, pattern := range k.patterns {
		for _, m := range pattern.FindAllStringIndex(run, -1) {
			closed = keepBytes(atoms, m[0], m[1]) || closed
		}
	}
	return closed
}

func (k *keeper) markAbbreviations(run string, atoms []atom) (closed bool) {
	origin := atoms[0].at.bytes
	for last := range atoms {
		// The first dot of an ellipsis ends no abbreviation.
		if atoms[last].text != "." || last+1 < len(atoms) && atoms[last+1].text == "." {
			continue
		}
		for first := max(0, last+1-k.longest); first < last; first++ {
			inWord := first > 0 && (atoms[first-1].class.merges() || atoms[first-1].class == fullStop)
			if !inWord && k.abbreviations[fold.Text(run[atoms[first].at.bytes-origin:atoms[last].at.bytes-origin+1])] {
				closed = keep(atoms, first, last+1) || closed
				atoms[last].abbreviation = true
				break
			}
		}
	}
	return closed
}

// keepBytes is keep for a match in the run, unless that starts or ends within a word.
func keepBytes(atoms []atom, start, end int) bool {
	origin := atoms[0].at.bytes
	find := func(offset int) (int, bool) {
		i, found := slices.BinarySearchFunc(atoms, offset, func(a atom, offset int) int { return a.at.bytes - origin - offset })
		if i == len(atoms) {
			return i, atoms[i-1].at.bytes-origin+len(atoms[i-1].text) == offset
		}
		return i, found && (i == 0 || !atoms[i-1].class.merges() || !atoms[i].class.merges())
	}
	first, starts := find(start)
	limit, ends := find(end)
	return starts && ends && first < limit && keep(atoms, first, limit)
}

// keep makes atoms[first:limit] one token, or part of a longer one that was
// kept before. It reports whether they reach the end of the run.
func keep(atoms []atom, first, limit int) bool {
	for _, i := range [2]int{first, limit} {
		if i < len(atoms) && atoms[i].verdict != join {
			atoms[i].verdict = split
		}
	}
	for i := first + 1; i < limit; i++ {
		atoms[i].verdict = join
	}
	return limit == len(atoms)
}
