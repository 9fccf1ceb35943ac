using static HeaderGenerator.Declarations;

namespace HeaderGenerator;

/// <summary>The text of minnorm.h, valid as C99 and as C++17.</summary>
internal sealed class Header(Declarations declarations, Comments comments, Version version)
{
    private const string Convention = "MINNORM_CALL ";
    private const string Indent = "    ";

    public string Text =>
        $$"""
            /* Generated from the C# declarations. Do not edit. SPDX-License-Identifier: MIT */

            {{comments.Of(declarations.Home)}}
            #ifndef MINNORM_H
            #define MINNORM_H

            #include <stddef.h>
            #include <stdint.h>

            #define MINNORM_VERSION "{{version.ToString(3)}}"

            /* The convention of every function and callback, whatever the compiler's default. */
            #ifdef _WIN32
            #define MINNORM_CALL __cdecl
            #else
            #define MINNORM_CALL
            #endif

            #ifdef __cplusplus
            extern "C" {
            #endif

            {{Lines(declarations.Enums.Select(Enum))}}
            {{Lines(declarations.Structs.Select(type => $"typedef struct {Name(type)} {Name(type)};"))}}

            {{Lines(declarations.Structs.Select(Struct))}}
            {{Lines(
                declarations.Exports.Select(method => $"{comments.Of(method)}\n{Prototype(method, Convention)};\n")
            )}}
            /* The library's own layouts. A compiler that disagrees stops at an array of negative size. */
            {{Lines(declarations.Structs.Select(Assertion))}}

            #ifdef __cplusplus
            }
            #endif

            #endif

            """;

    private static string Lines(IEnumerable<string> lines) => string.Join('\n', lines);

    private static string Assertion(Type type) =>
        $"typedef char {Name(type)}_layout[sizeof({Name(type)}) == {Size(type)}\n"
        + Lines(
            Fields(type).Select(field => $"{Indent}&& offsetof({Name(type)}, {Snake(field.Name)}) == {Offset(field)}")
        )
        + " ? 1 : -1];";

    // A fixed-width typedef keeps the layouts independent of the compiler's choice of enum size.
    private string Enum(Type type) =>
        $"{comments.Of(type)}\ntypedef int32_t {Name(type)};\nenum {{\n"
        + string.Join(",\n", Fields(type).Select(field => $"{comments.Of(field, Indent)}\n{Indent}{Constant(field)}"))
        + "\n};\n";

    private string Struct(Type type) =>
        $"{comments.Of(type)}\nstruct {Name(type)} {{\n"
        + Lines(
            Fields(type)
                .Select(field =>
                    $"{comments.Of(field, Indent)}\n{Indent}{Field(field).Replace("(*", $"({Convention}*")};"
                )
        )
        + "\n};\n";
}
