using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json;
using static HeaderGenerator.Declarations;

namespace HeaderGenerator;

/// <summary>The text of library.ts: every struct and function of minnorm.h, declared to Koffi.</summary>
internal sealed class NodeModule(Declarations declarations)
{
    public string Text =>
        $$"""
            // Generated from the C# declarations. Do not edit.
            import koffi from "koffi";
            import { load } from "./load.js";

            export const sizeOf = koffi.sizeof;

            function struct(size: number, fields: Record<string, any>): ReturnType<typeof koffi.struct> {
              const type = koffi.struct(fields);
              if (sizeOf(type) !== size) {
                throw new Error("minnorm's structs do not have the library's layout on this platform");
              }
              return type;
            }

            {{string.Join('\n', declarations.Enums.Select(Enum))}}

            {{string.Join('\n', declarations.Structs.Select(Struct))}}

            const library = load();
            {{string.Join('\n', declarations.Exports.Select(Function))}}

            """;

    private static string Camel(string name) => JsonNamingPolicy.CamelCase.ConvertName(name);

    private static string Enum(Type type) =>
        $"export const {type.Name} = {{ {string.Join(", ", Fields(type).Select(field => $"{Camel(field.Name)}: {field.GetRawConstantValue()}"))} }};";

    private string Struct(Type type) =>
        $"export const {Camel(type.Name)} = struct({Size(type)}, {{\n"
        + string.Concat(Fields(type).Select(field => $"  {Camel(field.Name)}: {Spell(field.FieldType)},\n"))
        + "});";

    private string Function(MethodInfo method)
    {
        string name = method.GetCustomAttribute<UnmanagedCallersOnlyAttribute>()!.EntryPoint!;
        string own = Camel(
            string.Concat(name.Split('_').Skip(1).Select(word => char.ToUpperInvariant(word[0]) + word[1..]))
        );
        string returned = method.ReturnType.IsPointer ? "\"str\"" : Spell(method.ReturnType);
        return $"export const {own} = library.func(\"{name}\", {returned}, [{string.Join(", ", method.GetParameters().Select(Parameter))}]);";
    }

    /// <summary>Koffi copies a struct back only if it is told to.</summary>
    private string Parameter(ParameterInfo parameter) =>
        PointsToStruct(parameter.ParameterType) && !IsReadOnly(parameter.CustomAttributes)
            ? $"koffi.inout({Spell(parameter.ParameterType)})"
            : Spell(parameter.ParameterType);

    private bool PointsToStruct(Type type) => Pointee(type) is { } pointee && declarations.Structs.Contains(pointee);

    private string Spell(Type type) =>
        type switch
        {
            _ when PointsToStruct(type) => $"koffi.pointer({Spell(Pointee(type)!)})",
            _ when type.IsFunctionPointer || Pointee(type) != null => "\"void *\"",
            _ when type.GetCustomAttribute<InlineArrayAttribute>() is { } array =>
                $"koffi.array({Spell(ElementOf(type))}, {array.Length}{(ElementOf(type) == typeof(byte) ? ", \"String\"" : "")})",
            _ when declarations.Structs.Contains(type) => Camel(type.Name),
            _ => $"\"{Name(type.IsEnum ? typeof(int) : type)}\"",
        };
}
