package lemma

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A rule turns a form into its lemma, both in lower case, by replacing its ends.
type rule struct {
	OldStart string `json:"old_start,omitempty"`
	NewStart string `json:"new_start,omitempty"`
	OldEnd   string `json:"old_end,omitempty"`
	NewEnd   string `json:"new_end,omitempty"`
}

// maxRuleRunes is the length of the longest word that a rule is drawn from.
const maxRuleRunes = 64

// ruleBetween returns the rule that keeps the longest stem, or false if there is none.
func ruleBetween(form, lemma string) (rule, bool) {
	f, l := []rune(form), []rune(lemma)
	if max(len(f), len(l)) > maxRuleRunes {
		return rule{}, form == lemma
	}
	var best rule
	longest := 0
	for i := range f {
		for j := range l {
			n := 0
			for i+n < len(f) && j+n < len(l) && f[i+n] == l[j+n] {
				n++
			}
			// Most languages inflect at the end, so a later stem must be clearly longer.
			if worth := n - 2*min(1, i+j); n > 0 && worth > longest {
				best, longest = rule{string(f[:i]), string(l[:j]), string(f[i+n:]), string(l[j+n:])}, worth
			}
		}
	}
	return best, longest > 0
}

// stem returns what the rule keeps of a form that has its OldEnd, or "".
func (r *rule) stem(form string) string {
	stem, ok := strings.CutPrefix(form[:len(form)-len(r.OldEnd)], r.OldStart)
	if !ok || strings.TrimSpace(stem) != stem {
		return ""
	}
	return stem
}

// A ruleSet finds rules by their OldEnd.
type ruleSet struct {
	byEnd   map[string][]int
	longest int // in bytes
}

func indexRules(rules []rule) ruleSet {
	set := ruleSet{byEnd: map[string][]int{}}
	for i, r := range rules {
		set.byEnd[r.OldEnd] = append(set.byEnd[r.OldEnd], i)
		set.longest = max(set.longest, len(r.OldEnd))
	}
	return set
}

// lower keeps the number of characters, which recase relies on.
func lower(s string) string { return strings.Map(unicode.ToLower, s) }

// recase returns the ways to capitalise a lemma: not at all, as in the form,
// at the start, and throughout.
func recase(lemma, form string) [4]string {
	like := []rune(lemma)
	i := 0
	for _, r := range form {
		if i == len(like) || unicode.ToLower(r) != like[i] {
			break
		}
		like[i] = r
		i++
	}
	first, size := utf8.DecodeRuneInString(lemma)
	return [4]string{lemma, string(like), string(unicode.ToTitle(first)) + lemma[size:], strings.ToUpper(lemma)}
}
