package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strconv"
	"strings"
)

// metricsLists reads the metrics from the calls of service.Meter in each program's source.
func metricsLists() (string, error) {
	var out strings.Builder
	for _, program := range [][2]string{{"A lane", "internal/kiosk/web/tillapi/metrics.go"}, {"A hub", "internal/hub/server/metrics.go"}} {
		file, err := parser.ParseFile(token.NewFileSet(), program[1], nil, 0)
		if err != nil {
			return "", err
		}
		fmt.Fprintf(&out, "\n## %s\n\n", program[0])
		for node := range ast.Preorder(file) {
			if name, help, isMetric := metricOf(node); isMetric {
				fmt.Fprintf(&out, "- `fancash_%s` %s\n", name, help)
			}
		}
	}
	return out.String() + "\n", nil
}

func metricOf(node ast.Node) (name, help string, isMetric bool) {
	call, isCall := node.(*ast.CallExpr)
	if !isCall {
		return "", "", false
	}
	switch types.ExprString(call.Fun) {
	case "m.Warnings":
		return textOf(call.Args[0]) + "{code}", "1 while that [warning](codes.md) is raised.", true
	case "m.Counter":
		return textOf(call.Args[0]) + labelOf(call.Args[3]), textOf(call.Args[1]), true
	case "m.Gauge", "m.Flag":
		return textOf(call.Args[0]), textOf(call.Args[1]), true
	}
	return "", "", false
}

func labelOf(labels ast.Expr) string {
	if literal, ok := labels.(*ast.CompositeLit); ok {
		return "{" + textOf(literal.Elts[0].(*ast.KeyValueExpr).Key) + "}"
	}
	return ""
}

// textOf returns the value of a string literal, or else the expression as it is written.
func textOf(e ast.Expr) string {
	if literal, ok := e.(*ast.BasicLit); ok {
		text, _ := strconv.Unquote(literal.Value) // the parser has checked it
		return text
	}
	return types.ExprString(e)
}
