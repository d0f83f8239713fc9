package main

import (
	"errors"

	"github.com/spf13/cobra"

	"paradigm/session"
)

func importCommand() *cobra.Command {
	var (
		where  session.Config
		task   string
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:     "import FILE... --out STUDY",
		Aliases: []string{"join"},
		Short:   "Join a vendor's recording to its run, or add a recording to a study",
		Long: "Copy recordings into a study. A run made with --source none is joined to the file that holds its\n" +
			"codes, which completes it. Any other file needs --subject, and becomes a run of its own.",
		Args: cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, files []string) (err error) {
			to := session.Destination{Study: where.Study, Subject: where.Subject, Session: where.Session, Task: task}
			runs := []session.Outcome{}
			for _, file := range files {
				added, failed := session.Import(file, to)
				runs, err = append(runs, added...), errors.Join(err, failed)
			}
			for _, run := range runs {
				warn(run.Warnings...)
				if !asJSON {
					printOutcome(run)
				}
			}
			if asJSON {
				return errors.Join(err, printJSON(struct {
					Runs []session.Outcome `json:"runs"`
				}{runs}))
			}
			return err
		},
	}
	addStudyFlags(cmd, &where, "")
	cmd.Flags().StringVar(&task, "task", "", "add the file as a run of this `TASK`, and join it to no run")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the runs as JSON")
	_ = cmd.MarkFlagRequired("out")
	return cmd
}
