package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/espalier-nlp/espalier/eval"
)

func evalCommand() *cobra.Command {
	var (
		opts   eval.Options
		asJSON bool
		out    string
	)
	cmd := &cobra.Command{
		Use:   "eval GOLD SYSTEM",
		Short: "Score parses with the official Universal Dependencies metrics",
		Long: `Score SYSTEM against GOLD with the official Universal Dependencies metrics,
and with unlabelled and labelled complete match (UCM and LCM). The files are
CoNLL-U, CoNLL-X or MST, and may split the same text differently. One may be -,
for standard input.`,
		Example: "  espalier parse test.conllu | espalier eval test.conllu -",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 2 {
				return fmt.Errorf("give two files, GOLD and SYSTEM, not %d", len(args))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, paths []string) error {
			if err := checkPaths(out, paths...); err != nil {
				return err
			}
			report, err := eval.Compare(cmd.Context(), readTreebanks(paths[0]), readTreebanks(paths[1]), opts)
			if err != nil {
				return err
			}
			return writeOutput(cmd.Context(), out, func(_ context.Context, w io.Writer) error {
				if asJSON {
					return json.NewEncoder(w).Encode(report)
				}
				return report.WriteTable(w)
			})
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&opts.NoPunct, "no-punct", false, "leave out the words that are punctuation in GOLD")
	flags.BoolVar(&opts.NonProjective, "nonprojective", false, "score only the sentences whose gold tree has a crossing arc")
	flags.BoolVar(&asJSON, "json", false, "print fractions and counts as JSON")
	addOutputFlag(cmd, &out)
	return cmd
}
