using System.Diagnostics;
using Python.Runtime;
using static MinNorm.Tests.Vectors;

namespace MinNorm.Tests;

/// <summary>
/// The interpreter that MINNORM_PYTHON names, embedded. It has the installed package and the Python tests' references.
/// </summary>
public sealed class Interpreter
{
    private const string Functions = """
        import numpy as np, minnorm, references

        def sets(p, q, dimension):
            return [np.reshape(list(flat), (-1, dimension)) for flat in (p, q) if flat is not None]

        def by_reference(*problem):
            p, q = (sets(*problem) + [np.zeros((1, problem[2]))])[:2]
            return references.nearest(references.differences(p, q)).tolist()

        def by_package(method, *problem):
            r = (minnorm.min_norm_point if problem[1] is None else minnorm.closest_pair)(*sets(*problem), method=method)
            return [r.distance, r.lower_bound, r.upper_bound, r.scale, *r.point.tolist(), *r.direction.tolist()]
        """;

    private readonly PyModule _module;

    public Interpreter()
    {
        string python = Environment.GetEnvironmentVariable("MINNORM_PYTHON")
            ?? throw new InvalidOperationException("Run build/test.sh, which sets MINNORM_PYTHON.");
        const string Locate =
            "import sys, sysconfig; print('{LIBDIR}/{INSTSONAME}'.format(**sysconfig.get_config_vars()), sys.base_prefix, ':'.join(sys.path[1:]), sep='\\n')";
        using Process process = Process.Start(
            new ProcessStartInfo(python, ["-c", Locate]) { RedirectStandardOutput = true }
        )!;
        Python.Runtime.Runtime.PythonDLL = process.StandardOutput.ReadLine();
        PythonEngine.PythonHome = process.StandardOutput.ReadLine()!;
        PythonEngine.PythonPath = $"{AppContext.BaseDirectory}:{process.StandardOutput.ReadLine()}";
        PythonEngine.Initialize();
        _module = Py.CreateScope().Exec(Functions);
        PythonEngine.BeginAllowThreads();
    }

    public double[] Call(string function, params object?[] arguments)
    {
        using (Py.GIL())
        {
            return _module
                .InvokeMethod(function, [.. arguments.Select(argument => argument.ToPython())])
                .As<double[]>();
        }
    }
}

public sealed class PythonTests(Interpreter python) : IClassFixture<Interpreter>
{
    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Recursive)]
    public void AnswersAgreeWithLeastSquaresInNumPy(Method method) => Seeds.Check(100, random =>
        {
            Case problem = Draw(random);
            AssertNear(
                python.Call("by_reference", problem.P.Flat(), problem.Q?.Flat(), problem.Dimension),
                problem.Solve(new() { Method = method }).Point,
                1e-10
            );
        });

    [Theory]
    [InlineData(Method.Auto, "auto")]
    [InlineData(Method.Recursive, "recursive")]
    public void ThePythonPackageAgreesWithTheDotNetApi(Method method, string name) => Seeds.Check(100, random =>
        {
            Case problem = Draw(random);
            Solution own = problem.Solve(new() { Method = method });
            AssertNear(
                [own.Distance, own.LowerBound, own.UpperBound, own.Scale, .. own.Point, .. own.Direction],
                python.Call("by_package", name, problem.P.Flat(), problem.Q?.Flat(), problem.Dimension),
                1e-11
            );
        });

    private static Case Draw(Random random)
    {
        int dimension = random.Next(1, 10);
        return new Case(
            random.Cloud(random.Next(1, 40), dimension, 3),
            random.Next(2) == 0 ? null : random.Cloud(random.Next(1, 12), dimension, -2)
        );
    }
}
