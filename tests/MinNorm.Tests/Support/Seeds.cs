using System.Globalization;

namespace MinNorm.Tests;

/// <summary>Runs a property on consecutive seeds, and names those that fail.</summary>
internal static class Seeds
{
    /// <summary>MINNORM_CASES multiplies the number of cases; MINNORM_SEED is the first seed.</summary>
    public static void Check(int cases, Action<Random> property)
    {
        List<string> failures = [];
        for (
            int seed = Setting("MINNORM_SEED", 0), end = seed + (cases * Setting("MINNORM_CASES", 1));
            seed < end && failures.Count < 10;
            seed++
        )
        {
            if (Record.Exception(() => property(new Random(seed))) is { } failure)
            {
                failures.Add($"seed {seed}: {failure.Message}");
            }
        }

        Assert.True(failures.Count == 0, string.Join('\n', failures));
    }

    /// <summary>Adds a description of the case to a failure.</summary>
    public static void Describe(Func<string> description, Action check)
    {
        if (Record.Exception(check) is { } failure)
        {
            Assert.Fail($"{failure.Message} ({description()})");
        }
    }

    private static int Setting(string name, int otherwise) =>
        Environment.GetEnvironmentVariable(name) is { } text
            ? int.Parse(text, CultureInfo.InvariantCulture)
            : otherwise;
}
