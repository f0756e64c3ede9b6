// Package tree does exact inference over dependency trees: the best tree, the
// next best in order, and the distribution over all of them, with its marginals,
// entropy and samples. It knows scores and indices but no words, so the scores
// can come from any model.
//
// The nodes of a sentence of N words are numbered 0 to N, and node 0 is the
// root. A tree gives every word one head, and has no cycle. Its score is the
// sum of the scores of its arcs and parts, and its probability is exp(score)/Z,
// where Z is the sum of exp(score) over the trees that the [Problem] allows. By
// default arcs may cross and the root has exactly one dependent.
//
//	                 non-projective               projective
//	Solver.Best      Chu-Liu-Edmonds, O(N²)       Eisner, O(N³)
//	Solver.Ranked    Camerini, O(N²) a tree       a lazy chart
//	Solver.Sum       matrix-tree theorem, O(N³)   inside-outside, O(N³)
//
// A projective problem may also score parts: siblings, grandchildren,
// grand-siblings and tri-siblings. Its [Problem.Kinds] pick the chart (McDonald
// and Pereira 2006; Koo and Collins 2010), and every call is still exact.
//
//	Kinds                                     chart      time
//	Sibling                                   sibling    O(N³)
//	Grandchild                                Model 0    O(N⁴)
//	both, or GrandSibling with or without     Model 1    O(N⁴)
//	TriSibling or Outer kinds, and Sibling    Model 2    O(N⁴)
//
// Forbidding arcs is what makes these quick: with k heads a word memory is
// O(kN²), and only parts of allowed arcs are scored. Other mixes of kinds, and
// parts with crossing arcs, give [ErrIntractable].
//
// Scores are never clipped or smoothed, and results are right to rounding
// however far apart the scores lie, even when they favour a cycle.
package tree
