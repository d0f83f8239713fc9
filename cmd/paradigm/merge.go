package main

import (
	"github.com/spf13/cobra"

	"paradigm/analysis"
)

func mergeCommand() *cobra.Command {
	var output resultOutput
	cmd := &cobra.Command{
		Use:   "merge SHARD...",
		Short: "Join the shards of an analysis into its result",
		Long: `Join the shards of an analysis into its result.

It is exactly the result of one machine. A shard that is missing or cut short is
named, and can be run again alone.`,
		Example: "  paradigm analyze study --shard 1/2 > 1.json\n  paradigm analyze study --shard 2/2 > 2.json\n  paradigm merge 1.json 2.json",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, paths []string) error {
			shards := make([]*analysis.Shard, len(paths))
			for i, path := range paths {
				var err error
				if shards[i], err = analysis.ReadShard(path); err != nil {
					return err
				}
			}
			result, err := analysis.Merge(shards)
			if err != nil {
				return err
			}
			return output.deliver(result)
		},
	}
	output.addFlags(cmd.Flags())
	return cmd
}
