using CsCheck;
using static MinNorm.Tests.Vectors;

namespace MinNorm.Tests;

/// <summary>The paper's lemmas at every iteration of the recursive method, for one hull and for two.</summary>
public sealed class LemmaTests
{
    [Fact]
    public void EveryStepSizeIsStrictlyBetweenZeroAndOne() =>
        ForEveryRun(
            (_, _, iterations) =>
                Assert.All(iterations.Where(it => it.Step == 4), it => Assert.True(it.StepSize is > 0 and < 1))
        );

    [Fact]
    public void EveryFaceIsAProperSubset() =>
        ForEveryRun(
            (_, _, iterations) =>
                Assert.All(iterations.Where(it => it.Y is not null), it =>
                    Assert.InRange(it.FaceSize, 1, it.SetSize - 1)
                )
        );

    [Fact]
    public void WithinEachCallXMovesTowardsYAndBothNormsFall() =>
        ForEveryRun(
            (_, _, iterations) =>
            {
                Dictionary<int, Iteration> latest = [];
                foreach (Iteration now in iterations)
                {
                    if (latest.GetValueOrDefault(now.Depth) is { Step: 4 } before)
                    {
                        AssertNear(before.X.Times(1 - before.StepSize).Plus(before.Y!, before.StepSize), now.X, 1e-13);
                        Assert.True(
                            now.X.Norm() < before.X.Norm() && (now.Y is null || now.Y.Norm() < before.Y!.Norm())
                        );
                    }

                    latest[now.Depth] = now;
                }
            }
        );

    [Fact]
    public void AlphaAndBetaAreTheLeastProducts() =>
        ForEveryRun((problem, _, iterations) => Assert.All(iterations.Where(it => it.Depth == 1), it =>
                {
                    double Least(double[] v) => problem.P.Min(p => Dot(v, p)) - (problem.Q?.Max(q => Dot(v, q)) ?? 0);
                    Assert.Equal(Least(it.X), it.Alpha, 1e-12);
                    Assert.Equal(it.Y is null ? double.NaN : Least(it.Y), it.Beta, 1e-12);
                }));

    [Fact]
    public void EveryErrorBoundHolds() =>
        ForEveryRun((_, answer, iterations) => Assert.All(iterations.Where(it => it.Depth == 1), it =>
                {
                    AssertBounds(answer, it.X, Math.Min(it.XError, it.StepError), it.XNormError, it.XRelativeError);
                    AssertBounds(answer, it.Y ?? it.X, it.YError, it.YNormError, it.YRelativeError);
                    Assert.InRange(it.XError * it.XError, 0, Math.Max(Dot(it.X, it.X) - it.Alpha, 0) + 1e-9);
                }));

    [Fact]
    public void TheRelaxedTestsKeepTheirPromise() =>
        ForEveryRun(
            (problem, answer, _) =>
            {
                Solution relaxed = problem.Solve(
                    new()
                    {
                        Method = Method.Recursive,
                        Delta1 = 0.25,
                        Delta2 = 0.25,
                    }
                );
                Assert.InRange(relaxed.Point.Plus(answer, -1).Norm(), 0, 0.5);
                Exact.Check(problem, relaxed);
            }
        );

    [Fact]
    public void TheDepthLimitAndTheWorkLimitHold()
    {
        Case problem = new(Make(100, i => Make(100, j => i == j ? 1 + (i / 100.0) : 0)));
        int deepest = 0;
        Solution limited = problem.Solve(
            new()
            {
                Method = Method.Recursive,
                MaxDepth = 5,
                MaxIterations = 500,
                OnIteration = it => (deepest = Math.Max(deepest, it.Depth)) < 0,
            }
        );
        Assert.Equal((Status.IterationLimit, 500, 5), (limited.Status, limited.Iterations, deepest));
        Exact.Check(problem, limited);
    }

    private static void AssertBounds(
        double[] answer,
        double[] point,
        double error,
        double normError,
        double relativeError
    )
    {
        double excess = point.Norm() - answer.Norm() - 1e-14;
        Assert.True(
            point.Plus(answer, -1).Norm() <= error
                && excess <= normError
                && (answer.Norm() == 0 || excess / answer.Norm() <= relativeError)
        );
    }

    /// <summary>
    /// The answer comes from the other method, checked in exact arithmetic. A seed fixes only a sample's first case, so
    /// each case has its own.
    /// </summary>
    private static void ForEveryRun(Action<Case, double[], List<Iteration>> property)
    {
        int moves = 0;
        var sizes = Gen.Select(Gen.Int[1, 7], Gen.Int[1, 25], Gen.Int[0, 9], Gen.Int[0, 3]);
        Seeds.Check(400, random => sizes.Sample(
                (dimension, countP, countQ, depth) =>
                {
                    Case problem = new(
                        random.Cloud(countP, dimension, 3),
                        countQ == 0 ? null : random.Cloud(countQ, dimension, -2)
                    );
                    Solution answer = problem.Solve();
                    List<Iteration> iterations = [];
                    problem.Solve(
                        new()
                        {
                            Method = Method.Recursive,
                            MaxDepth = depth,
                            OnIteration = it =>
                            {
                                iterations.Add(it);
                                return false;
                            },
                        }
                    );
                    Exact.Check(problem, answer);
                    property(problem, answer.Point, iterations);
                    moves += iterations.Count(it => it.Step == 4);
                },
                seed: new PCG(1, (ulong)random.NextInt64()).ToString(),
                iter: 1,
                threads: 1
            ));
        Assert.True(moves > 400);
    }
}
