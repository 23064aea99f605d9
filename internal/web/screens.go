package web

import "net/http"

// mountScreens adds the cashier's and the manager's pages.
func (s *Server) mountScreens(*http.ServeMux) {}
