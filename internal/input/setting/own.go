package setting

import "conewalk/energy"

// HasMatrix reports whether X is fitted to real data: a file's, a preset's or a
// program's. The made-up target of Example III is not.
func (s Setup) HasMatrix() bool {
	return energy.TraitsOf(s.Energy).Data != nil && s.source.ofSize == nil
}

// FromPreset reports whether picking the preset would bring back the energy and its size.
func (s Setup) FromPreset() bool { return s.onPreset || s.source.builtIn }
