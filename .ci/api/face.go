package main

import (
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// notLibrary is exported only for the command, and takes internal types.
const notLibrary = "conewalk/ui.Explore"

// faces copies packages as their users see them. To apidiff, a type that moves
// to another package is a new type, and it looks no further. So an internal
// type is copied into the package that gives it a public name, where its
// fields, methods and constants are compared like any others.
type faces struct {
	packages map[*types.Package]*types.Package
	aliases  map[*types.Named]*types.TypeName
	copies   map[*types.Named]*types.Named
}

// publicFaces returns the exported part of each package, by its name.
func publicFaces(library []*types.Package) map[string]*types.Package {
	f := faces{map[*types.Package]*types.Package{}, map[*types.Named]*types.TypeName{}, map[*types.Named]*types.Named{}}
	for _, p := range library {
		f.packages[p] = types.NewPackage(p.Path(), p.Name())
		for _, object := range exported(p) {
			if alias, ok := object.(*types.TypeName); ok {
				if t, ok := types.Unalias(alias.Type()).(*types.Named); ok && isInternal(t) && f.aliases[t] == nil {
					f.aliases[t] = alias
				}
			}
		}
	}
	byName := map[string]*types.Package{}
	for _, p := range library {
		face := f.packages[p]
		for _, object := range exported(p) {
			face.Scope().Insert(f.object(face, object))
		}
		face.MarkComplete()
		byName[p.Name()] = face
	}
	return byName
}

func exported(p *types.Package) (objects []types.Object) {
	for _, name := range p.Scope().Names() {
		if token.IsExported(name) && p.Path()+"."+name != notLibrary {
			objects = append(objects, p.Scope().Lookup(name))
		}
	}
	return objects
}

func isInternal(t *types.Named) bool {
	return t.Obj().Pkg() != nil && strings.Contains(t.Obj().Pkg().Path(), "/internal/")
}

func (f faces) object(face *types.Package, object types.Object) types.Object {
	name, t := object.Name(), f.copy(face, object.Type())
	switch object := object.(type) {
	case *types.Const:
		return types.NewConst(token.NoPos, face, name, t, object.Val())
	case *types.Func:
		return types.NewFunc(token.NoPos, face, name, t.(*types.Signature))
	case *types.Var:
		return types.NewVar(token.NoPos, face, name, t)
	}
	if named, ok := t.(*types.Named); ok && named.Obj().Pkg() == face && named.Obj().Name() == name {
		return named.Obj()
	}
	return types.NewAlias(types.NewTypeName(token.NoPos, face, name, nil), t).Obj()
}

func (f faces) copy(face *types.Package, t types.Type) types.Type {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if isInternal(t) && f.aliases[t] == nil {
			// No program can spell such a type, so it may move, and its contents are no part of the library.
			return types.NewStruct(nil, nil)
		}
		return f.named(t)
	case *types.Pointer:
		return types.NewPointer(f.copy(face, t.Elem()))
	case *types.Slice:
		return types.NewSlice(f.copy(face, t.Elem()))
	case *types.Array:
		return types.NewArray(f.copy(face, t.Elem()), t.Len())
	case *types.Chan:
		return types.NewChan(t.Dir(), f.copy(face, t.Elem()))
	case *types.Map:
		return types.NewMap(f.copy(face, t.Key()), f.copy(face, t.Elem()))
	case *types.Signature:
		return f.signature(face, nil, t)
	case *types.Struct:
		return f.structure(face, t)
	case *types.Interface:
		return f.methodSet(face, nil, t)
	default:
		return t
	}
}

func (f faces) named(t *types.Named) *types.Named {
	name := t.Obj()
	if alias := f.aliases[t]; alias != nil {
		name = alias
	}
	face := f.packages[name.Pkg()]
	if face == nil || t.TypeParams() != nil {
		return t
	}
	if f.copies[t] != nil {
		return f.copies[t]
	}
	copied := types.NewNamed(types.NewTypeName(token.NoPos, face, name.Name(), nil), nil, nil)
	f.copies[t] = copied
	if methods, ok := t.Underlying().(*types.Interface); ok {
		copied.SetUnderlying(f.methodSet(face, types.NewParam(token.NoPos, face, "", copied), methods))
	} else {
		copied.SetUnderlying(f.copy(face, t.Underlying()))
	}
	for m := range t.Methods() {
		if m.Exported() {
			receiver := types.NewParam(token.NoPos, face, "", f.copy(face, m.Signature().Recv().Type()))
			copied.AddMethod(types.NewFunc(token.NoPos, face, m.Name(), f.signature(face, receiver, m.Signature())))
		}
	}
	return copied
}

func (f faces) methodSet(face *types.Package, receiver *types.Var, t *types.Interface) *types.Interface {
	var methods []*types.Func
	for m := range t.Methods() {
		methods = append(methods, types.NewFunc(token.NoPos, face, m.Name(), f.signature(face, receiver, m.Signature())))
	}
	return types.NewInterfaceType(methods, nil).Complete()
}

func (f faces) signature(face *types.Package, receiver *types.Var, s *types.Signature) *types.Signature {
	if s.TypeParams() != nil {
		return s
	}
	tuple := func(t *types.Tuple) *types.Tuple {
		var vars []*types.Var
		for v := range t.Variables() {
			vars = append(vars, types.NewParam(token.NoPos, face, "", f.copy(face, v.Type())))
		}
		return types.NewTuple(vars...)
	}
	return types.NewSignatureType(receiver, nil, nil, tuple(s.Params()), tuple(s.Results()), s.Variadic())
}

// structure keeps of the hidden fields only what users can notice: what they
// promote, and whether they allow ==.
func (f faces) structure(face *types.Package, s *types.Struct) *types.Struct {
	var fields []*types.Var
	for v := range s.Fields() {
		if v.Exported() || v.Embedded() {
			fields = append(fields, types.NewField(token.NoPos, face, v.Name(), f.copy(face, v.Type()), v.Embedded()))
		}
	}
	if slices.ContainsFunc(slices.Collect(s.Fields()), func(v *types.Var) bool { return !v.Exported() && !types.Comparable(v.Type()) }) {
		fields = append(fields, types.NewField(token.NoPos, face, "_", types.NewSlice(types.Typ[types.Byte]), false))
	}
	return types.NewStruct(fields, nil)
}
