package lemma

import (
	"cmp"
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/espalier-nlp/espalier/internal/model/file"
	"github.com/espalier-nlp/espalier/internal/text/hashed"
)

// A rule turns a form into its lemma, both in lower case, by replacing its ends.
type rule struct{ oldStart, newStart, oldEnd, newEnd string }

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
			worth := n - 2*min(1, i+j)
			if n > 0 && worth > longest {
				best, longest = rule{string(f[:i]), string(l[:j]), string(f[i+n:]), string(l[j+n:])}, worth
			}
		}
	}
	// A rule that undoes a doubled letter takes both letters and gives one back, so that it fits only where there are two.
	doubled, _ := utf8.DecodeRuneInString(best.oldEnd)
	stem := best.stem(form)
	if best.oldEnd != "" && best.newEnd == "" && len(stem) > utf8.RuneLen(doubled) && strings.HasSuffix(stem, string(doubled)) {
		best.oldEnd, best.newEnd = string(doubled)+best.oldEnd, string(doubled)
	}
	return best, longest > 0
}

// stem returns what the rule keeps of a form, or "" if it does not fit.
func (r *rule) stem(form string) string {
	stem, starts := strings.CutPrefix(form, r.oldStart)
	stem, ends := strings.CutSuffix(stem, r.oldEnd)
	if !starts || !ends || strings.TrimSpace(stem) != stem {
		return ""
	}
	return stem
}

// A ruleSet finds rules by their oldEnd.
type ruleSet struct {
	list       records // a record's numbers are the link, and twice the rule's index, plus 1 if it is known-only
	byEnd      chain
	longestEnd int // in bytes
}

// newRuleSet stores rules. A known-only rule may give only lemmas that the lexicon has.
func newRuleSet(rules []rule, knownOnly func(i int) bool) (set ruleSet) {
	list := make([]record, len(rules))
	for i, r := range rules {
		list[i].numbers[1] = uint32(2*i) + uint32(hashed.Flag(knownOnly(i)))
		list[i].fields = [4]string{r.oldStart, r.newStart, r.oldEnd, r.newEnd}
		set.longestEnd = max(set.longestEnd, len(r.oldEnd))
	}
	set.byEnd = newChain(list, 0, func(i int) uint64 { return hashed.String(rules[i].oldEnd) })
	set.list = encode(list)
	return set
}

func (r *record) rule() rule        { return rule{r.fields[0], r.fields[1], r.fields[2], r.fields[3]} }
func (r *record) isKnownOnly() bool { return r.numbers[1]&1 != 0 }

func (set *ruleSet) save(f *file.File) {
	f.Add(Name+".rules", file.Uint8, set.list, len(set.list))
	set.byEnd.Save(f, Name+".by_end")
}

func (set *ruleSet) load(f *file.File, longestEnd int) error {
	if longestEnd < 0 || longestEnd > maxRuleRunes*utf8.UTFMax {
		return file.Damaged(errors.New("a lemma rule has an impossible length"))
	}
	list, _, listErr := f.Vector(Name+".rules", file.Uint8)
	byEnd, chainErr := loadChain(f, Name+".by_end", 0)
	*set = ruleSet{list, byEnd, longestEnd}
	return cmp.Or(listErr, chainErr)
}

// appendCandidates appends what each rule makes of a form.
func (set *ruleSet) appendCandidates(list []candidate, form string, lex *lexicon) []candidate {
	var stored record
	for n := range min(len(form), set.longestEnd+1) {
		end := hashed.String(form[len(form)-n:])
		place := set.byEnd.Find(end)
		if place == 0 {
			continue
		}
		// Most rules leave the start alone, and so share a stem. Most are also
		// known-only, and are dropped by their key before any lemma is spelled out.
		stemKey, plain := stableKey(0, form[:len(form)-n])
		for ; set.list.read(place, &stored); place = set.byEnd.next(place, &stored) {
			r, knownOnly := stored.rule(), stored.isKnownOnly()
			key, quick := stableKey(stemKey, r.newEnd)
			quick = quick && plain && r.oldStart == "" && r.newStart == ""
			if knownOnly && quick && lex.byLemma.Find(key) == 0 {
				continue
			}
			stem := r.stem(form)
			if stem == "" {
				continue
			}
			lemma := r.newStart + stem + r.newEnd
			if !quick {
				key = keyOf(lemma)
			}
			if !knownOnly || lex.byLemma.Find(key) != 0 {
				list = append(list, candidate{lemma: lemma, stem: stem, key: key, rule: int(stored.numbers[1] / 2), oldEnd: end, knownOnly: knownOnly})
			}
		}
	}
	return list
}

// recase returns the ways to capitalise a lemma that is in lower case: not at all, as in the form, at the start, and throughout.
func recase(lemma, form string) [4]string {
	// lemma[:shared] and form[:kept] are their common prefix, ignoring case.
	shared, kept := 0, 0
	for kept < len(form) && shared < len(lemma) {
		f, formSize := utf8.DecodeRuneInString(form[kept:])
		l, lemmaSize := utf8.DecodeRuneInString(lemma[shared:])
		if unicode.ToLower(f) != l {
			break
		}
		shared, kept = shared+lemmaSize, kept+formSize
	}
	like := lemma
	if form[:kept] != lemma[:shared] {
		like = form[:kept] + lemma[shared:]
	}
	return [4]string{lemma, like, capitalised(lemma), strings.ToUpper(lemma)}
}

func capitalised(word string) string {
	first, size := utf8.DecodeRuneInString(word)
	return string(unicode.ToTitle(first)) + word[size:]
}
