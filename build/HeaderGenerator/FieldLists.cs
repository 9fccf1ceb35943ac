using System.Reflection;
using System.Runtime.CompilerServices;
using static HeaderGenerator.Declarations;

namespace HeaderGenerator;

/// <summary>
/// The text of minnorm_fields.h: each struct's fields as a macro, from which the Python extension reads them by name.
/// </summary>
internal sealed class FieldLists(Declarations declarations)
{
    public string Text =>
        "/* Generated from the C# declarations. Do not edit. Each list calls X(struct, field, kind). */\n"
        + string.Concat(
            declarations.Structs.Select(type =>
                $"#define {Name(type).ToUpperInvariant()}_FIELDS(X) \\\n{string.Join(" \\\n", Entries(type, type, ""))}\n"
            )
        );

    private static string Kind(Type type) =>
        type.IsFunctionPointer || Pointee(type) != null ? "POINTER"
        : type.IsDefined(typeof(InlineArrayAttribute)) ? (ElementOf(type) == typeof(byte) ? "TEXT" : "BYTES")
        : type == typeof(double) ? "DOUBLE"
        : $"INT{8 * Size(type)}";

    private IEnumerable<string> Entries(Type outermost, Type type, string path) =>
        Fields(type)
            .SelectMany(field =>
                declarations.Structs.Contains(field.FieldType)
                    ? Entries(outermost, field.FieldType, $"{path}{Snake(field.Name)}.")
                    : [$"    X({Name(outermost)}, {path}{Snake(field.Name)}, {Kind(field.FieldType)})"]
            );
}
