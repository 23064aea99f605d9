package sale

// CapLimit is the most that an offline cap would have allowed, for a sale that the cap declined. Otherwise it is zero.
func CapLimit(s *Sale) Amount {
	if s.Outcome != Declined || s.Reason == nil || SpecOf(s.Reason.Code).Group != GroupOffline {
		return 0
	}
	return s.Reason.Figures.Limit
}
