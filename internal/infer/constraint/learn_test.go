package constraint

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/espalier-nlp/espalier/conllu"
)

// repeated returns so many copies of a sentence whose words are written as "UPOS head label".
func repeated(t *testing.T, times int, words ...string) []*conllu.Sentence {
	s := conllu.NewSentence(slices.Repeat([]string{"w"}, len(words))...)
	for i, text := range words {
		w := &s.Words[i]
		if _, err := fmt.Sscan(text, &w.UPOS, &w.Head, &w.Deprel); err != nil {
			t.Fatal(err)
		}
	}
	return slices.Repeat([]*conllu.Sentence{s}, times)
}

func forbids(c *Constraints, kind, label, name string) bool {
	return slices.ContainsFunc(c.Rules, func(r Rule) bool { return r.Context == Context{kind, label, ""} && slices.Contains(r.Forbids, name) })
}

func TestRulesNeedEvidenceAndOutliveASlip(t *testing.T) {
	common := repeated(t, 3000, "N 2 subj", "V 0 top", "P 2 stop")
	c := Learn(slices.Concat(common, repeated(t, 1, "N 2 subj", "V 0 top", "N 2 stop"), repeated(t, 5, "V 0 top", "N 1 rare")), true)
	for _, rule := range []string{"category stop N", "category subj V", "child stop subj", "arc subj right", "arc stop crossing"} {
		if f := strings.Fields(rule); !forbids(c, f[0], f[1], f[2]) {
			t.Errorf("%s is allowed", rule)
		}
	}
	for _, rule := range []string{"category stop P", "category rare V", "arc rare left", "sibling subj stop", "sibling subj subj"} {
		if f := strings.Fields(rule); forbids(c, f[0], f[1], f[2]) {
			t.Errorf("%s is forbidden", rule)
		}
	}
	if len(c.Tags) != 3 || Learn(common, false).Tags != nil || Learn(common[:300], true) != nil {
		t.Errorf("the tags are %v, or too much is learned without tags or from 900 words", c.Tags)
	}

	relaxed := c.Relax(repeated(t, 1, "V 0 top", "X 1 subj"))
	if forbids(relaxed, arcRule, "subj", rightArc) || !forbids(relaxed, categoryRule, "stop", "N") || len(relaxed.Tags) != 4 {
		t.Errorf("fine-tuning leaves %+v", relaxed)
	}
	if !forbids(c, arcRule, "subj", rightArc) {
		t.Error("fine-tuning changed the old model's rules")
	}
}

func TestTheRulesOfUDAreAssumedOnlyOfATreebankThatKeepsToThem(t *testing.T) {
	ud := slices.Concat(repeated(t, 400, "NOUN 2 nsubj", "VERB 0 root", "PUNCT 2 punct"),
		repeated(t, 2, "AUX 2 aux:pass", "VERB 0 root", "VERB 2 conj"))
	c := Learn(ud, true)
	for _, rule := range []string{"category aux:pass VERB", "child aux:pass nsubj", "arc conj left", "arc punct crossing", "sibling nsubj nsubj"} {
		if f := strings.Fields(rule); !forbids(c, f[0], f[1], f[2]) {
			t.Errorf("%s is allowed", rule)
		}
	}
	contradicted := Learn(slices.Concat(ud, repeated(t, 1, "VERB 2 conj", "VERB 0 root")), true)
	if forbids(contradicted, arcRule, "conj", leftArc) || !forbids(contradicted, categoryRule, "aux:pass", "VERB") {
		t.Error("a treebank must cancel the rule that it contradicts, and no other")
	}
	if other := Learn(slices.Concat(ud, repeated(t, 50, "VERB 0 root", "NOUN 1 dobj")), true); forbids(other, arcRule, "conj", leftArc) {
		t.Error("another scheme got the rules of UD")
	}
}

func TestStrictRulesOutrankTheTreebank(t *testing.T) {
	data := slices.Concat(repeated(t, 600, "NOUN 2 nsubj", "VERB 0 root"), repeated(t, 20, "VERB 2 conj", "VERB 0 root"))
	learned := Learn(data, true)
	strict, err := learned.WithUD(data)
	if err != nil || !forbids(strict, arcRule, "conj", leftArc) || forbids(learned, arcRule, "conj", leftArc) {
		t.Fatalf("got %+v, %v", strict, err)
	}
	if !forbids(strict, categoryRule, "nsubj", "VERB") || !slices.Equal(strict.Tags, learned.Tags) {
		t.Errorf("what was learned is lost from %+v", strict)
	}
	if _, err := learned.WithUD(repeated(t, 5, "N 2 subj", "V 0 top")); err == nil {
		t.Error("another scheme got the rules of UD")
	}
}

func TestAnUnknownKindOfRuleIsRefused(t *testing.T) {
	c := Constraints{Rules: []Rule{{Context: Context{Kind: "cousin", Label: "a"}}}}
	if _, err := c.Index(testLabels, testTagset); err == nil {
		t.Error("no error")
	}
}
