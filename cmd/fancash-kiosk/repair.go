package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/kiosk/journal"
)

type repairCmd struct{}

func (repairCmd) Help() string {
	return "Stop the daemon first. All that is intact goes into a new journal, and the damaged file is kept beside it. A sound journal is left as it is."
}

func (repairCmd) Run(inv *invocation) error {
	cfg, err := config.Load(inv.configPath)
	if err != nil {
		return err
	}
	repaired, err := journal.Repair(cfg.StateDir)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s has no journal to repair; check state_dir", cfg.StateDir)
	}
	if err != nil {
		return err
	}
	if repaired.Old == "" {
		_, err = fmt.Fprintf(inv.stdout, "The journal is sound, and was left as it is. Sales in it: %d\n", repaired.Sales)
		return err
	}
	_, err = io.WriteString(inv.stdout, fmt.Sprintf("Repaired the journal. Sales in it: %d\n", repaired.Sales)+describeLosses(repaired.Salvaged)+
		fmt.Sprintf("The damaged file is kept as %s.\nStart the daemon: sudo systemctl start fancash-kiosk\n", repaired.Old))
	return err
}

// describeLosses says which sales a salvage left out or put in review.
func describeLosses(s journal.Salvaged) string {
	var text strings.Builder
	if s.Lost > 0 {
		fmt.Fprintf(&text, "Damaged sales that were left out: %d. Look them up at the till:\n", s.Lost)
	}
	for _, lost := range s.LostSome {
		fmt.Fprintf(&text, "  S%d, with the idempotency key %q\n", lost.Seq, lost.Key)
	}
	if more := s.Lost - len(s.LostSome); more > 0 {
		fmt.Fprintf(&text, "  and %d more\n", more)
	}
	if s.InReview > 0 {
		fmt.Fprintf(&text, "Unsettled sales that now need review, since their last step may be lost: %d\n", s.InReview)
	}
	if s.Uncertain {
		text.WriteString("The damage is so wide that more may be missing. Compare with the till's records, or restore a backup.\n")
	}
	return text.String()
}
