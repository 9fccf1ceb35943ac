namespace MinNorm.Core;

/// <summary>Marks memory that the solver reads and never writes.</summary>
[AttributeUsage(AttributeTargets.Field | AttributeTargets.Parameter | AttributeTargets.ReturnValue)]
internal sealed class ReadOnlyAttribute : Attribute;

/// <summary>Names the parameters of a callback, which a function pointer type cannot do.</summary>
[AttributeUsage(AttributeTargets.Field)]
internal sealed class SignatureAttribute(string parameters) : Attribute
{
    public string Parameters { get; } = parameters;
}
