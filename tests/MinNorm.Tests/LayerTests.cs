using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace MinNorm.Tests;

/// <summary>
/// Each folder of the solver is a namespace, and uses only the layers that docs/architecture.md draws below it.
/// </summary>
public sealed class LayerTests
{
    private static readonly string[] Base = ["Records", "Runtime"];
    private static readonly string[] Numerics = [.. Base, "Kernels", "Views", "Faces", "Certificates"];
    private static readonly string[] Algorithms =
    [
        .. Numerics,
        "ActiveSets",
        "Blocks",
        "Recursive",
        "Polyhedra",
        "Depth",
        "Gjk",
        "Gjk.InLanes",
    ];

    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["Records"] = [],
        ["Runtime"] = ["Records"],
        ["Verifiers"] = Base,
        ["Kernels"] = Base,
        ["Views"] = [.. Base, "Kernels"],
        ["Faces"] = [.. Base, "Kernels", "Views"],
        ["Certificates"] = [.. Base, "Kernels", "Views", "Faces"],
        ["ActiveSets"] = Numerics,
        ["Blocks"] = Numerics,
        ["Depth"] = Numerics,
        ["Gjk"] = [.. Numerics, "Depth"],
        ["Gjk.InLanes"] = [.. Numerics, "Gjk"],
        ["Recursive"] = [.. Numerics, "ActiveSets"],
        ["Polyhedra"] = [.. Numerics, "ActiveSets", "Blocks"],
        ["Solvers"] = Algorithms,
        ["Queries"] = [.. Algorithms, "Solvers", "Cones"],
        ["Cones"] = [.. Numerics, "ActiveSets", "Blocks", "Solvers"],
        ["Api"] = [.. Algorithms, "Solvers", "Queries", "Cones", "Verifiers"],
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

    [Fact]
    public void TheVerifiersUseNoneOfTheSolversThresholds() =>
        Assert.DoesNotContain(
            Types.Where(type => Layer(type) == "Verifiers").SelectMany(type => type.Dependencies),
            dependency => dependency.Target.Name == "Thresholds"
        );

    /// <summary>The public types share the root namespace. Two of them are enums that the records hold.</summary>
    private static string? Layer(IType type) =>
        type.Namespace?.FullName.Split('.', 2) switch
        {
            ["MinNorm"] => type.Name is nameof(Status) or nameof(Method) ? "Records" : "Api",
            ["MinNorm", string layer] => layer,
            _ => null,
        };
}
