using System.Reflection;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace HeaderGenerator;

/// <summary>The XML summaries of some assemblies, as C comments.</summary>
internal sealed partial class Comments(params Assembly[] assemblies)
{
    private readonly ILookup<string, string> _summaries = assemblies
        .SelectMany(assembly => XDocument.Load(Path.ChangeExtension(assembly.Location, "xml")).Descendants("member"))
        .ToLookup(
            member => member.Attribute("name")!.Value[2..].Split('(')[0],
            member => member.Element("summary")?.Value.Trim() ?? ""
        );

    public string Of(MemberInfo member, string indent = "")
    {
        string name = member is Type type ? type.FullName! : $"{member.DeclaringType!.FullName}.{member.Name}";
        string text = _summaries[name].FirstOrDefault()
            ?? throw new InvalidOperationException($"{name} is part of the C API and needs a summary.");
        string lines = LineBreak().Replace(text, $"\n{indent} * ").Replace(" \n", "\n");
        return text.Contains('\n') ? $"{indent}/*\n{indent} * {lines}\n{indent} */" : $"{indent}/* {text} */";
    }

    [GeneratedRegex(@"\r?\n *")]
    private static partial Regex LineBreak();
}
