package eval_test

import (
	"testing"

	"github.com/espalier-nlp/espalier/eval"
)

func TestMetrics(t *testing.T) {
	runCases(t, eval.Options{}, []scoreCase{
		{"no input", "", "", "Tokens 0/0/0/0, LAS 0/0/0/0, LCM 0/0/0/0"},
		{"heads and labels", "a/2/nsubj b/0/root c/2/obj", "a/3/nsubj b/0/root c/2/obl",
			"Tokens 3/3/3/0, Sentences 1/1/1/0, Words 3/3/3/3, UAS 2/3/3/3, LAS 1/3/3/3"},
		{"subtypes are cut", "a/2/nsubj:pass b", "a/2/nsubj:x:y b", "LAS 2/2/2/2, CLAS 2/2/2/2"},
		{"punctuation counts", "a ./1/punct/PUNCT", "a ./0/punct/PUNCT", "LAS 1/2/2/2, CLAS 1/1/1/1"},
		{"several roots", "a b c/2", "a b/1 c/2", "UAS 2/3/3/3"},
		{"_ is no wildcard tag", "a/0/dep/_/_/_/N b/1/dep/X/_/_/_", "a/0/dep/X/_/_/N b/1/dep/X/_/_/N",
			"UPOS 1/2/2/2, XPOS 1/2/2/2, AllTags 0/2/2/2"},
		{"features are filtered and sorted",
			"a/0/dep/X/Case=Nom|Number=Sing|Typo=Yes b/1/dep/X/Number[psor]=Plur",
			"a/0/dep/X/Number=Sing|Case=Nom b/1/dep/X/_", "UFeats 2/2/2/2, AllTags 2/2/2/2, MLAS 2/2/2/2"},
		{"feature values keep their order", "a/0/dep/X/Case=Acc,Nom", "a/0/dep/X/Case=Nom,Acc",
			"UFeats 0/1/1/1, AllTags 0/1/1/1, MLAS 0/1/1/1, BLEX 1/1/1/1"},
		{"only a gold _ accepts any lemma",
			"a/0/dep/X/_/_ b/1/dep/X/_/b c/1/dep/X/_/c", "a/0/dep/X/_/z b/1/dep/X/_/_ c/1/dep/X/_/C",
			"Lemmas 1/3/3/3, BLEX 1/3/3/3, MLAS 3/3/3/3"},
		{"each side has its own content words", "a/0/root b/1/det c/1/odd d/1/obj", "a/0/root b/1/obj c/1/obj d/1/case",
			"CLAS 1/2/3/2"},
		{"MLAS ignores XPOS and lemma", "a/2/det/DET/_/a/D b/0/root/NOUN/_/b/N", "a/2/det/DET b/0/root/NOUN", "MLAS 1/1/1/1"},
		{"MLAS wants the tag", "a/0/root/NOUN", "a/0/root/VERB", "CLAS 1/1/1/1, MLAS 0/1/1/1"},
		{"function word's label", "a/2/det b", "a/2/case b", "CLAS 1/1/1/1, MLAS 0/1/1/1"},
		{"function word's tag", "a/2/det/DET b", "a/2/det/PRON b", "MLAS 0/1/1/1"},
		{"function word's features", "a/2/det/DET/Case=Nom b", "a/2/det/DET b", "MLAS 0/1/1/1"},
		{"function word moved", "a/2/det b c/2", "a/3/det b c/2", "CLAS 2/2/2/2, MLAS 0/2/2/2"},
		{"another function word", "a/3/det b/3/punct c", "a/3/punct b/3/det c", "MLAS 0/1/1/1"},
	})
}

func TestCompleteMatch(t *testing.T) {
	runCases(t, eval.Options{}, []scoreCase{
		{"right, wrong label, wrong head", "a b/1 ; c d/1 ; e f/1", "a b/1 ; c d/1/obj ; e/2 f", "UCM 2/3/3/3, LCM 1/3/3/3"},
		{"merged sentences", "a ; b", "a b", "LAS 2/2/2/2, UCM 0/2/1/0"},
		{"an extra word", "1-2/ab a b/1", "1-3/ab a b/1 c/1", "LAS 2/2/3/2, UCM 0/1/1/0"},
		{"a missing word", "1-3/ab a b/1 c/1", "1-2/ab a b/1", "LAS 2/3/2/2, UCM 0/1/1/0"},
		{"other tokens, the same words", "1-2/ab a b/1", "a b/1", "Tokens 0/1/2/0, LCM 1/1/1/1"},
	})
}

func TestAlignment(t *testing.T) {
	runCases(t, eval.Options{}, []scoreCase{
		{"heads are not compared by number", "ab/2 c d/2", "a/3 b/3 c d/3", "Tokens 2/3/4/0, Words 2/3/4/2, UAS 2/3/4/2"},
		{"an unaligned head is not the root", "a bc/1", "a/2 b c/2", "UAS 0/2/3/1"},
		{"two unaligned heads differ", "a/2 bc", "a/2 b c/2", "UAS 0/2/3/1"},
		{"across sentences", "a b/1 ; c ; d", "a ; b c/1 ; d", "Sentences 1/3/3/0, Words 4/4/4/4, UAS 2/4/4/4"},
		{"spaces are stripped", "4\u00a00\u30000", "400", "Tokens 1/1/1/0"},
		{"before forms are compared", "a\u00a0b c", "1-2/abc ab c", "Words 2/2/2/2"},
		{"but not inside a multiword token", "1-2/abc a\u00a0b c", "ab c", "Words 1/2/2/1"},
		{"an unsplit multiword token", "1-2/du de le x", "du x", "Tokens 2/2/2/0, Words 1/3/2/1"},
		{"overlapping multiword tokens", "1-2/abc a bc 3-4/def d ef", "a 2-3/bcd bc d ef", "Words 4/4/4/4"},
		{"case is ignored", "1-2/Du De le", "1-2/Du de LE", "Words 2/2/2/2"},
		{"dotted I", "1-2/x İ İ", "1-2/x i i\u0307", "Words 1/2/2/1"},
		{"final sigma", "1-4/x ΩΣ Σ ΑΣ'Α Α.Σ.", "1-4/x ως σ ασ'α α.ς.", "Words 4/4/4/4"},
		{"a tie drops the gold word", "1-2/x a/0/dep/X b/0/dep/X", "1-2/x b/0/dep/X a", "Words 1/2/2/1, UPOS 1/2/2/1"},
		{"equal forms pair at once", "1-2/x a/0/dep/X a", "1-2/x a/0/dep/X b", "Words 1/2/2/1, UPOS 1/2/2/1"},
		{"the longest subsequence wins", "1-3/x a b c", "1-4/x c d a b", "Words 2/3/4/2"},
		{"one earlier word is skipped", "ab 2-3/c a c", "a b c", "Words 1/3/3/1"},
		{"a region crosses a break that both sides have", "ab ; 1-2/c b c", "a b ; c", "Words 2/3/3/2, UCM 0/2/2/0"},
	})
}

func TestEmptyNodeInsideMultiwordToken(t *testing.T) {
	const file = "1-2/ab a/0/root 1.1/e b/1/obj"
	for name, s := range compare(t, read("gold", file), read("system", file), eval.Options{}).All() {
		if s.F1() != 1 {
			t.Errorf("%s = %+v, want all correct", name, s)
		}
	}
}

func TestNoPunct(t *testing.T) {
	const stop = "/1/punct/PUNCT"
	runCases(t, eval.Options{NoPunct: true}, []scoreCase{
		{"wrong punctuation is forgiven", "a ." + stop, "a ./0/obj",
			"Tokens 2/2/2/0, Words 1/1/1/1, LAS 1/1/1/1, CLAS 1/1/1/1, LCM 1/1/1/1"},
		{"UD goes by the tag", "a/0/root/X %/1/dep/SYM >" + stop, "a/0/root %/0 >/0", "LAS 1/2/2/2"},
		{"other tag sets go by the form", "a/0/dep/N «…/1/dep/X $/1/dep/X a./1/dep/X", "a «…/0 $/1 a./1", "LAS 3/3/3/3"},
		{"X alone is not UD", "a/0/dep/X -/1/dep/X", "a -/0", "LAS 1/1/1/1"},
		{"the system's tags hide nothing", "a b/1", "a b/0/punct/PUNCT", "LAS 1/2/2/2"},
		{"split punctuation", "a ?!" + stop, "a ?/1 !/1", "Tokens 1/2/3/0, LAS 1/1/1/1, LCM 1/1/1/1"},
		{"punctuation glued to a word", "a ." + stop, "a.", "Words 0/1/1/0, LCM 0/1/1/0"},
		{"punctuation cut from a word", "a.", "a ." + stop, "Words 0/1/2/0"},
		{"inside a multiword token", "1-2/a. a ." + stop, "a ./1", "Words 1/1/1/1"},
		{"punctuation as a head", "a/2 -/0/root/PUNCT", "a/2 -", "UAS 1/1/1/1"},
		{"punctuation as a function word", "a ," + stop, "a ,/1/cc", "MLAS 1/1/1/1"},
		{"nothing but punctuation", "!/0/root/PUNCT", "!", "LAS 0/0/0/0, LCM 1/1/1/1"},
	})
}

func TestNonProjective(t *testing.T) {
	const crossed = "a b/1 c/1 d/2"
	runCases(t, eval.Options{NonProjective: true}, []scoreCase{
		{"gold decides", "w x/1 y/1 z/3 ; " + crossed, "w x/1 y/1 z/2 ; a b/1 c/1 d/3",
			"Tokens 4/4/4/0, Sentences 1/1/1/0, UAS 3/4/4/4, UCM 0/1/1/1"},
		{"an arc over the root", "a/3 b c/2", "a/3 b c/2", "UAS 3/3/3/3"},
		{"roots side by side", "a b/1 c d/3", "a b/1 c d/3", "Sentences 0/0/0/0, UAS 0/0/0/0"},
		{"merged with a sentence left out", "xy ; " + crossed + " ; z", "x y a b/3 c/3 d/4 ; z",
			"Tokens 4/4/4/0, Sentences 0/1/1/0, UAS 4/4/4/4, UCM 0/1/1/0"},
		{"a token over the boundary", "x ; " + crossed, "xa b/1 ; c d", "Tokens 3/4/4/0, Sentences 0/1/2/0, Words 3/4/4/3"},
	})
	runCases(t, eval.Options{NonProjective: true, NoPunct: true}, []scoreCase{
		{"punctuation crosses", "a b/1 c/1 ./2/punct/PUNCT", "a b/1 c/1 ./1", "LAS 3/3/3/3, LCM 1/1/1/1"},
	})
}
