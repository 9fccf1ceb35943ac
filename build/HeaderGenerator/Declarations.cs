using System.Globalization;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace HeaderGenerator;

/// <summary>
/// The exports and every type that they reach, with their C spellings and their layouts as .NET has them.
/// </summary>
internal sealed class Declarations
{
    private static readonly Dictionary<Type, string> Primitives = new()
    {
        [typeof(void)] = "void",
        [typeof(byte)] = "char",
        [typeof(bool)] = "uint8_t",
        [typeof(ushort)] = "uint16_t",
        [typeof(int)] = "int32_t",
        [typeof(long)] = "int64_t",
        [typeof(nuint)] = "size_t",
        [typeof(double)] = "double",
    };

    public Declarations(Assembly native)
    {
        Home = native.GetType("MinNorm.Native.Exports", throwOnError: true)!;
        Exports =
        [
            .. Home.GetMethods()
                .Where(method => method.IsDefined(typeof(UnmanagedCallersOnlyAttribute)))
                .OrderBy(method => method.MetadataToken),
        ];
        HashSet<Type> seen = [];
        foreach (
            Type type in Exports.SelectMany(method =>
                method.GetParameters().Select(parameter => parameter.ParameterType).Prepend(method.ReturnType)
            )
        )
        {
            Collect(type, seen);
        }
    }

    public Type Home { get; }

    public IReadOnlyList<MethodInfo> Exports { get; }

    public List<Type> Enums { get; } = [];

    /// <summary>Each comes after the structs that it holds by value.</summary>
    public List<Type> Structs { get; } = [];

    public static string Name(Type type) => Primitives.GetValueOrDefault(type) ?? $"minnorm_{Snake(type.Name)}";

    public static string Snake(string name) => JsonNamingPolicy.SnakeCaseLower.ConvertName(name);

    public static IEnumerable<FieldInfo> Fields(Type type) =>
        type.GetFields(BindingFlags.Public | (type.IsEnum ? BindingFlags.Static : BindingFlags.Instance))
            .OrderBy(field => field.MetadataToken);

    /// <summary>Status names stand alone; the constants of other enums carry the enum's name.</summary>
    public static string Constant(FieldInfo field) =>
        string.Create(
                CultureInfo.InvariantCulture,
                $"{(field.DeclaringType!.Name == "Status" ? "minnorm" : Name(field.DeclaringType))}_{Snake(field.Name)} = {field.GetRawConstantValue()}"
            )
            .ToUpperInvariant();

    public static string Field(FieldInfo field) => Declare(field.FieldType, Snake(field.Name), field.CustomAttributes);

    public static string Prototype(MethodInfo method, string convention = "")
    {
        string[] parameters =
        [
            .. method
                .GetParameters()
                .Select(parameter =>
                    Declare(parameter.ParameterType, Snake(parameter.Name!), parameter.CustomAttributes)
                ),
        ];
        string name = method.GetCustomAttribute<UnmanagedCallersOnlyAttribute>()!.EntryPoint!;
        return $"{Declare(method.ReturnType, convention + name, method.ReturnParameter.CustomAttributes)}({(parameters.Length > 0 ? string.Join(", ", parameters) : "void")})";
    }

    public static int Size(Type type) => RuntimeHelpers.SizeOf(type.TypeHandle);

    /// <summary>The field's place in the managed layout, which is the one that the exports read.</summary>
    public static long Offset(FieldInfo field)
    {
        DynamicMethod method = new("Offset", typeof(nint), [typeof(nint)], field.DeclaringType!, skipVisibility: true);
        ILGenerator code = method.GetILGenerator();
        code.Emit(OpCodes.Ldarg_0);
        code.Emit(OpCodes.Ldflda, field);
        code.Emit(OpCodes.Ret);
        nint start = Marshal.AllocHGlobal(Size(field.DeclaringType!));
        long offset = method.CreateDelegate<Func<nint, nint>>()(start) - start;
        Marshal.FreeHGlobal(start);
        return offset;
    }

    /// <summary>One line for each fact that a compiled caller relies on.</summary>
    public IEnumerable<string> Listing() =>
        [
            .. Enums.SelectMany(Fields).Select(field => $"constant {Constant(field)}"),
            .. Structs.SelectMany(type =>
                Fields(type)
                    .Select(field => $"field {Name(type)} {Offset(field)} {Field(field)}")
                    .Prepend($"struct {Name(type)} {Size(type)}")
            ),
            .. Exports.Select(method => $"function {Prototype(method)}"),
        ];

    public static Type? Pointee(Type type) =>
        type.IsPointer ? type.GetElementType()
        : type.IsGenericType ? type.GenericTypeArguments[0]
        : null;

    public static Type ElementOf(Type inlineArray) =>
        inlineArray.GetFields(BindingFlags.Instance | BindingFlags.NonPublic)[0].FieldType;

    public static bool IsReadOnly(IEnumerable<CustomAttributeData> attributes) =>
        attributes.Any(attribute => attribute.AttributeType.Name == "ReadOnlyAttribute");

    private static string Declare(Type type, string name, IEnumerable<CustomAttributeData> attributes)
    {
        if (type.IsFunctionPointer)
        {
            object? signature = attributes
                .Single(attribute => attribute.AttributeType.Name == "SignatureAttribute")
                .ConstructorArguments[0]
                .Value;
            return Declare(type.GetFunctionPointerReturnType(), $"(*{name})({signature})", []);
        }

        if (type.GetCustomAttribute<InlineArrayAttribute>() is { } array)
        {
            return $"{Name(ElementOf(type))} {name}[{array.Length}]";
        }

        string qualifier = IsReadOnly(attributes) ? "const " : "";
        return Pointee(type) is { } pointee ? $"{qualifier}{Name(pointee)} *{name}" : $"{Name(type)} {name}";
    }

    private void Collect(Type type, HashSet<Type> seen)
    {
        if (Primitives.ContainsKey(type) || !seen.Add(type))
        {
            return;
        }

        Type? pointee = Pointee(type);
        Type[] parts =
            pointee != null ? [pointee]
            : type.IsFunctionPointer ? type.GetFunctionPointerParameterTypes()
            : [.. Fields(type).Select(field => field.FieldType)];
        foreach (Type part in parts)
        {
            Collect(part, seen);
        }

        if (pointee == null && !type.IsFunctionPointer && !type.IsDefined(typeof(InlineArrayAttribute)))
        {
            (type.IsEnum ? Enums : Structs).Add(type);
        }
    }
}
