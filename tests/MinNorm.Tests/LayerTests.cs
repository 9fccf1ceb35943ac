using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace MinNorm.Tests;

/// <summary>
/// Each folder of the solver is a namespace, and uses only the layers that docs/architecture.md draws below it.
/// </summary>
public sealed class LayerTests
{
    private static readonly string[] Shapes = ["Core", "Numerics", "Shapes"];
    private static readonly string[] Wolfe = [.. Shapes, "Methods.Wolfe"];
    private static readonly string[] Pivoting = [.. Wolfe, "Methods.Pivoting"];
    private static readonly string[] Methods =
    [
        .. Pivoting,
        "Methods.Recursive",
        "Methods.Epa",
        "Methods.Gjk",
        "Methods.Gjk.InLanes",
        "Methods.Curves",
    ];
    private static readonly string[] Hulls = [.. Methods, "Problems.Hulls"];
    private static readonly string[] Batches =
    [
        .. Hulls,
        "Problems.Primitives",
        "Problems.Collision",
        "Problems.Batches",
    ];
    private static readonly string[] Problems =
    [
        .. Batches,
        "Problems.Projection",
        "Problems.Gram",
        "Problems.Cones",
        "Problems.Polyhedra",
        "Problems.Scenes",
    ];

    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["Core"] = [],
        ["Numerics"] = ["Core"],
        ["Shapes"] = ["Core", "Numerics"],
        ["Methods.Wolfe"] = Shapes,
        ["Methods.Recursive"] = Wolfe,
        ["Methods.Pivoting"] = Shapes,
        ["Methods.Epa"] = Shapes,
        ["Methods.Gjk"] = [.. Shapes, "Methods.Epa"],
        ["Methods.Gjk.InLanes"] = [.. Shapes, "Methods.Gjk"],
        ["Methods.Curves"] = [.. Shapes, "Methods.Epa", "Methods.Gjk"],
        ["Problems.Hulls"] = Methods,
        ["Problems.Polyhedra"] = Pivoting,
        ["Problems.Gram"] = Hulls,
        ["Problems.Primitives"] = Hulls,
        ["Problems.Collision"] = [.. Hulls, "Problems.Primitives"],
        ["Problems.Batches"] = Batches,
        ["Problems.Projection"] = Batches,
        ["Problems.Scenes"] = Batches,
        ["Problems.Cones"] = [.. Batches, "Problems.Gram"],
        ["Problems"] = Problems,
        ["Verifiers"] = ["Core"],
        ["Api"] = [.. Problems, "Problems", "Verifiers"],
    };

    private static readonly IType[] Types =
    [
        .. new ArchLoader().LoadAssembly(typeof(Solver).Assembly).Build().Types.Where(type => Layer(type) != null),
    ];

    [Fact]
    public void EveryLayerIsListed() => Assert.Equal(MayUse.Keys.Order(), Types.Select(Layer).Distinct().Order());

    [Fact]
    public void EveryLayerUsesOnlyThoseBelowIt()
    {
        var uses = Types
            .SelectMany(type => type.Dependencies.Select(dependency => (User: type, Used: dependency.Target)))
            .Where(use => Layer(use.Used) != null && Layer(use.Used) != Layer(use.User))
            .ToList();
        Assert.Contains(uses, use => use.User.Name == "GeneralSolver" && use.Used.Name == "Recursion");
        Assert.Empty(
            uses.Where(use => !MayUse[Layer(use.User)!].Contains(Layer(use.Used)))
                .Select(use => $"{use.User} uses {use.Used}")
                .Distinct()
        );
    }

    /// <summary>
    /// The public types share the root namespace. Two of them are enums that the records hold. A method's type parameter
    /// belongs to no layer, though the loader names it after the method's signature.
    /// </summary>
    private static string? Layer(IType type) =>
        type.Namespace?.FullName.Split('.', 2) switch
        {
            _ when type.IsGenericParameter || type.FullName.Contains("::", StringComparison.Ordinal) => null,
            ["MinNorm"] => type.Name is nameof(Status) or nameof(Method) ? "Core" : "Api",
            ["MinNorm", string layer] => layer,
            _ => null,
        };
}
