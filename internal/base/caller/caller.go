// Package caller carries the name of the till that made a request, from the
// check of its token to the code that acts on the request.
package caller

import "context"

type tillKey struct{}

// WithTill marks a context as a named till's.
func WithTill(ctx context.Context, name string) context.Context {
	return context.WithValue(ctx, tillKey{}, name)
}

// Till returns the till's name. It is empty for every caller that is not a named till.
func Till(ctx context.Context) string {
	name, _ := ctx.Value(tillKey{}).(string)
	return name
}
