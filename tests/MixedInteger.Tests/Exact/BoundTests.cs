using Bppc.MixedInteger.Exact;

namespace Bppc.MixedInteger.Tests.Exact;

public class BoundTests
{
    private static readonly int Seeds = int.TryParse(Environment.GetEnvironmentVariable("BPPC_EXACT_SEEDS"), out var seeds) ? seeds : 60;

    public static TheoryData<string> Objectives => ["sum-rate", "0.4", "1", "2.5", "max-min", "min-power", "sigmoid", "jump"];

    [Theory]
    [MemberData(nameof(Objectives))]
    public void No_point_of_a_grid_passes_the_bound(string objective) => AssertAll(seed =>
    {
        var problem = Variants.Draw(objective, 2 + (seed % 2), seed);
        return Fault(problem, BruteForce.Best(problem, steps: seed % 2 == 0 ? 40 : 11, factor: seed % 2 == 0 ? 1.25 : 2), 1e-3);
    });

    [Theory]
    [MemberData(nameof(Objectives))]
    public void Power_levels_give_the_optimum_of_enumeration(string objective) => AssertAll(seed =>
    {
        var problem = Variants.Draw(objective, 4, seed, levels: true);
        return Fault(problem, BruteForce.Best(problem), 1e-8);
    });

    // The bound is the answer plus the gap, so a wrongly closed cell shows only as an answer that is too low. Two
    // searches that share few cells must agree.
    [Theory]
    [InlineData("sum-rate")]
    [InlineData("0.4")]
    [InlineData("2.5")]
    [InlineData("max-min")]
    public void A_coarse_bound_holds_against_a_fine_answer(string objective) => AssertAll(seed =>
    {
        var problem = Variants.Draw(objective, 4, seed);
        var fine = Proofs.Solve(problem, new SolverSettings { Gap = new Gap(1e-5, IsRelative: true), TimeLimit = TimeSpan.FromSeconds(3) });
        return fine.Status == Status.Stopped ? $"fine {fine.Objective} {fine.Bound} {fine.Reason} {problem.Features}" : Fault(problem, fine.HasPowers ? fine.Objective : null, 1e-2);
    });

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    public void Every_vector_width_proves_the_same_optimum(int width)
    {
        var answer = Proofs.Judge(Examples.YangSixLinks, new ExactSolver(new SolverSettings(), _ => null) { Width = width });

        Assert.Equal(Status.Optimal, answer.Status);
        Assert.Equal(14.6355, answer.Objective, precision: 4);
    }

    private static void AssertAll(Func<int, string?> fault)
    {
        var faults = Enumerable.Range(1, Seeds).Select(seed => fault(seed) is { } text ? $"seed {seed}: {text}" : null).OfType<string>().ToList();
        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    private static string? Fault(Problem problem, double? reached, double gap)
    {
        var answer = Proofs.Solve(problem, new SolverSettings { Gap = new Gap(gap, IsRelative: true), TimeLimit = TimeSpan.FromSeconds(3) });
        var sign = problem.Objective.IsMinimised ? -1 : 1;
        var holds = answer.Status == Status.Infeasible ? reached is null
            : answer.Status == Status.Optimal && !(sign * (reached - answer.Bound) > 1e-6 * Math.Abs(answer.Objective));
        return holds ? null : $"{answer.Status} ({answer.Reason}) at {answer.Objective} under {answer.Bound}, but {reached} is reached; {problem.Features}";
    }
}
