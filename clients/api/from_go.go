// This command prints the public API of the Go package in a directory as JSON, for render.py.
package main

import (
	"encoding/json"
	"go/ast"
	"go/doc"
	"go/doc/comment"
	"go/format"
	"go/parser"
	"go/token"
	"log"
	"os"
	"strings"
)

type item struct {
	Name      string `json:"name"`
	Signature string `json:"signature"`
	Doc       string `json:"doc"`
	Members   []item `json:"members"`
}

type reader struct {
	files *token.FileSet
	pkg   *doc.Package
}

func (r reader) source(node any) string {
	var text strings.Builder
	if err := format.Node(&text, r.files, node); err != nil {
		log.Fatal(err)
	}
	return text.String()
}

// item puts the doc links of a comment between backticks, as the other languages write them.
func (r reader) item(name, signature, text string) item {
	var paragraphs []string
	for _, block := range r.pkg.Parser().Parse(text).Content {
		paragraph, ok := block.(*comment.Paragraph)
		if !ok {
			log.Fatalf("the comment of %s may have only paragraphs", name)
		}
		paragraphs = append(paragraphs, inline(paragraph.Text))
	}
	return item{name, signature, strings.Join(paragraphs, "\n\n"), []item{}}
}

func inline(parts []comment.Text) (text string) {
	for _, part := range parts {
		switch part := part.(type) {
		case comment.Plain:
			text += string(part)
		case comment.Italic:
			text += string(part)
		case *comment.Link:
			text += inline(part.Text)
		case *comment.DocLink:
			text += "`" + inline(part.Text) + "`"
		}
	}
	return text
}

func (r reader) functions(functions []*doc.Func) (items []item) {
	for _, it := range functions {
		// A method that comes from an embedded type is listed with that type.
		if it.Level == 0 {
			items = append(items, r.item(it.Name, r.source(it.Decl), it.Doc))
		}
	}
	return items
}

func (r reader) values(lists ...[]*doc.Value) (items []item) {
	for _, list := range lists {
		for _, it := range list {
			declaration, _, _ := strings.Cut(r.source(it.Decl), " = ")
			items = append(items, r.item(it.Names[0], declaration, it.Doc))
		}
	}
	return items
}

func (r reader) field(field *ast.Field) item {
	kind := r.source(field.Type)
	if len(field.Names) > 0 {
		return r.item(field.Names[0].Name, field.Names[0].Name+" "+kind, field.Doc.Text())
	}
	return r.item(kind, kind, field.Doc.Text()+"["+kind+"] is embedded, so its fields are available directly.")
}

// declared returns the type, and the functions and values that go/doc has listed under it.
func (r reader) declared(t *doc.Type) []item {
	spec := t.Decl.Specs[0].(*ast.TypeSpec)
	own, others := r.item(t.Name, "type "+r.source(spec), t.Doc), r.functions(t.Funcs)
	switch kind := spec.Type.(type) {
	case *ast.StructType:
		own.Signature = "type " + t.Name + " struct"
		for _, field := range kind.Fields.List {
			own.Members = append(own.Members, r.field(field))
		}
	case *ast.FuncType:
		// This is a type of option, and the functions that return it are its choices.
		own.Signature, own.Members, others = "type "+t.Name, others, nil
	}
	own.Members = append(own.Members, r.functions(t.Methods)...)
	return append(append(others, own), r.values(t.Consts, t.Vars)...)
}

func main() {
	files := token.NewFileSet()
	isSource := func(file os.FileInfo) bool { return !strings.HasSuffix(file.Name(), "_test.go") }
	packages, err := parser.ParseDir(files, os.Args[1], isSource, parser.ParseComments)
	if err != nil {
		log.Fatal(err)
	}
	r := reader{files, doc.New(packages["ttyproof"], "ttyproof", 0)}
	items := append(r.functions(r.pkg.Funcs), r.values(r.pkg.Consts, r.pkg.Vars)...)
	for _, t := range r.pkg.Types {
		items = append(items, r.declared(t)...)
	}
	if err := json.NewEncoder(os.Stdout).Encode(items); err != nil {
		log.Fatal(err)
	}
}
