// Package release holds a record of each release, and the tests that keep its
// promises. A record, in testdata/VERSION, has
//
//   - promises.txt: the commands, flags, defaults, JSON fields, files and columns, one a line;
//   - saved: files as that release saved them;
//   - lessons: its built-in lessons, whose claims must go on holding;
//   - a .api file for each package of the library, which .ci/api checks with apidiff.
//
// Additions pass. A record never changes: .ci/record VERSION adds the next.
package release
