package lemma

import (
	"cmp"
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/espalier-nlp/espalier/conllu"
	"github.com/espalier-nlp/espalier/internal/text/hashed"
)

// Epochs fall as the treebank grows, to visit about this many distinct words.
const visits = 100_000

// maxRuleWeights bounds the table that ranks rules. Even a large treebank sets only about 50,000 of them.
const maxRuleWeights = 1 << 18

// listDropout is the share of words that are learned without the word list.
// It would decide nearly all of them, and leave nothing learned for the words that it lacks.
const listDropout = 0.5

// Train learns from the words that have a lemma, and from list, which may be nil. It returns nil if no word has a lemma.
func Train(ctx context.Context, sentences []*conllu.Sentence, list *WordList, seed uint64) (*Model, error) {
	c, m := newCorpus(sentences), new(Model)
	if len(c.words.list) == 0 {
		return nil, list.unusable()
	}
	m.stored.ListFeatures = list != nil
	if err := m.addList(list, c.words.list); err != nil {
		return nil, err
	}
	m.lexicon = newLexicon(collectLexicon(&c.words))
	m.overrides = newLexicon(slices.Concat(list.marks(), m.collectVariants(&c.variants)))
	m.lexicon = newLexicon(m.splitHomographs(m.dropSlips(m.lexicon.all(), &c.words), &c.words))
	m.senses = newLexicon(collectSenses(&c.words))
	rules, sources := collectRules(c.words.list)
	m.rules = newRuleSet(rules, func(int) bool { return false })
	m.rules = newRuleSet(rules, m.findKnownOnly(c.words.list, len(rules)))
	return m.fit(ctx, c, sources, list != nil && c.tellingCapitals() >= minCapitals, seed)
}

// fit trains the tables of a model under construction, going on from any that it has.
// The classifier of capitals is trained only if that is asked for.
func (m *Model) fit(ctx context.Context, c *corpus, sources []string, capitals bool, seed uint64) (*Model, error) {
	words, rng := c.words.list, rand.New(rand.NewPCG(seed, 0))
	m.stored.Revision, m.stored.LongestEnd = revision, m.rules.longestEnd
	t := trainer{Model: m, sources: sources}
	t.rule = m.ruleTable.Learner(min(12*len(words), maxRuleWeights-1), rng)
	t.casing = m.casingTable.Learner(2*len(words), rng)
	epochs := min(10, max(2, visits/max(1, len(words))))
	if m.stored.ListFeatures {
		epochs *= 2 // to make up for listDropout
	}
	for range epochs {
		for _, i := range rng.Perm(len(words)) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			t.query.withoutList = m.stored.ListFeatures && rng.Float32() < listDropout
			t.learn(&words[i])
		}
	}
	m.ruleTable, m.casingTable = t.rule.Table(), t.casing.Table()
	if err := m.fitContext(ctx, c, capitals, rng); err != nil {
		return nil, err
	}
	return m, nil
}

// dropSlips removes the entries in which the treebank, just once, leaves a form as it is
// that the word list knows only as an inflection, such as "criteria".
func (m *Model) dropSlips(entries []entry, words *tally) []entry {
	unchanged := map[[2]string]int{}
	for i, w := range words.list {
		if w.Lemma == w.Form {
			unchanged[[2]string{w.Form, w.UPOS}] += words.counts[i]
		}
	}
	return slices.DeleteFunc(entries, func(e entry) bool {
		if e.lemma != e.form || unchanged[[2]string{e.form, e.upos}] != 1 {
			return false
		}
		_, inflected := m.inflections.lookUp(e.form, keyOf(e.form), &conllu.Word{UPOS: e.upos})
		return inflected && !m.lemmas.find(keyOf(e.form), classOf(e.upos)).sameClass
	})
}

// splitHomographs narrows the entries of a form that the word list has both as a lemma and as an inflection, such as "wound",
// to the tags that the treebank has for it. With other tags the classifier decides.
func (m *Model) splitHomographs(entries []entry, words *tally) []entry {
	isHomograph := func(form, upos string) bool {
		_, inflected := m.inflections.lookUp(strings.ToLower(form), keyOf(form), &conllu.Word{UPOS: upos})
		return inflected && m.lemmas.find(keyOf(form), classOf(upos)).sameClass
	}
	entries = slices.DeleteFunc(entries, func(e entry) bool { return isHomograph(e.form, e.upos) })
	for i := range words.list {
		w := &words.list[i]
		if isHomograph(w.Form, w.UPOS) {
			lemma, _ := m.lexicon.lookUp(w.Form, keyOf(w.Form), w)
			entries = append(entries, entry{w.Form, w.UPOS, lemma, tagsOf(w)})
		}
	}
	return entries
}

// collectLexicon keeps the commonest lemma of each form and UPOS, and the
// commonest for each of its other tags where that differs. Common words come first, so
// that they are found soonest and share cache lines.
func collectLexicon(words *tally) []entry {
	votes, seen := map[entry]map[string]int{}, map[[2]string]int{}
	for i := range words.list {
		w := &words.list[i]
		seen[[2]string{w.Form, w.UPOS}] += words.counts[i]
		for _, tags := range []string{"", tagsOf(w)} {
			e := entry{form: w.Form, upos: w.UPOS, tags: tags}
			if votes[e] == nil {
				votes[e] = map[string]int{}
			}
			votes[e][w.Lemma] += words.counts[i]
		}
	}
	winner := func(e entry) string {
		return slices.MaxFunc(slices.Sorted(maps.Keys(votes[e])), func(a, b string) int { return cmp.Compare(votes[e][a], votes[e][b]) })
	}
	var entries []entry
	for e := range votes {
		e.lemma = winner(e)
		if e.tags == "" || e.lemma != winner(entry{form: e.form, upos: e.upos}) {
			entries = append(entries, e)
		}
	}
	slices.SortFunc(entries, func(a, b entry) int {
		commoner := cmp.Compare(seen[[2]string{b.form, b.upos}], seen[[2]string{a.form, a.upos}])
		return cmp.Or(commoner, cmp.Compare(a.form, b.form), cmp.Compare(a.upos, b.upos), cmp.Compare(b.tags, a.tags))
	})
	return entries
}

// collectRules returns the rules that the words show, and for each the one
// form that shows it, or "" if several do.
func collectRules(words []conllu.Word) (rules []rule, sources []string) {
	rules, sources = []rule{{}}, []string{""}
	index := map[rule]int{{}: 0}
	for i := range words {
		form := strings.ToLower(words[i].Form)
		r, ok := ruleBetween(form, strings.ToLower(words[i].Lemma))
		if !ok {
			continue
		}
		if at, seen := index[r]; !seen {
			index[r] = len(rules)
			rules = append(rules, r)
			sources = append(sources, form)
		} else if sources[at] != form {
			sources[at] = ""
		}
	}
	// A rule that was seen once and fits any word is a corrected typo, and would only cost time.
	kept := 0
	for i, r := range rules {
		if sources[i] == "" || r.oldEnd != "" {
			rules[kept], sources[kept] = r, sources[i]
			kept++
		}
	}
	return rules[:kept], sources[:kept]
}

// findKnownOnly finds the rules that hardly ever give a right lemma that the lexicon lacks. They are restricted
// to known lemmas, since scoring their other candidates would take most of the time, and those never win.
func (m *Model) findKnownOnly(words []conllu.Word, rules int) func(rule int) bool {
	const rarity = 1000 // one in so many
	var q query
	fits, news := make([]int, rules), make([]int, rules)
	for i := range words {
		q.reset(words[i].Form, &words[i])
		q.candidates = m.rules.appendCandidates(q.candidates[:0], q.lower, &m.lexicon)
		want := strings.ToLower(words[i].Lemma)
		for _, c := range q.candidates {
			fits[c.rule]++
			if c.lemma == want && m.evidence(&q, c.key, anyCase) == 0 {
				news[c.rule]++
			}
		}
	}
	// The first rule changes nothing.
	return func(rule int) bool { return rule > 0 && (news[rule]+1)*rarity < fits[rule] }
}

type trainer struct {
	*Model
	sources      []string // by rule, the only form that shows it, or ""
	rule, casing *hashed.Learner
	query        query
	options      optionBuffer
}

// learn treats a word as unseen: neither its entries nor a rule that it alone shows may help.
func (t *trainer) learn(w *conllu.Word) {
	q, want := &t.query, strings.ToLower(w.Lemma)
	q.reset(w.Form, w)
	t.listCandidates(q)
	q.candidates = slices.DeleteFunc(q.candidates, func(c candidate) bool {
		return c.rule != noRule && t.sources[c.rule] == q.lower || c.knownOnly && t.evidence(q, c.key, anyCase) == 0
	})
	if gold := slices.IndexFunc(q.candidates, func(c candidate) bool { return c.lemma == want }); gold >= 0 {
		t.options.update(t.rule, len(q.candidates), gold, func(f []uint64, i int) []uint64 { return t.ruleFeatures(f, q, &q.candidates[i]) })
	}
	cased := recase(want, q.form)
	if gold := slices.Index(cased[:], w.Lemma); gold >= 0 {
		t.options.update(t.casing, len(cased), gold, func(f []uint64, i int) []uint64 { return t.casingFeatures(f, q, &cased, i) })
	}
}

// An optionBuffer holds the features of each option of one choice.
type optionBuffer struct{ features [][]uint64 }

// update teaches a classifier to choose gold among n options.
func (o *optionBuffer) update(l *hashed.Learner, n, gold int, features func(f []uint64, i int) []uint64) {
	o.features = slices.Grow(o.features[:0], n)[:n]
	for i := range n {
		o.features[i] = features(o.features[i], i)
	}
	l.Choose(o.features, gold)
}
