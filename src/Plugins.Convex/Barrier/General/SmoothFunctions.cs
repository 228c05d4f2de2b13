using Bppc.Numerics;

namespace Bppc.Convex;

/// <summary>A caller's <see cref="ISmoothProgram"/>, with dense gradients.</summary>
internal sealed class SmoothFunctions(ISmoothProgram program) : ConvexFunctions
{
    private readonly int[] _all = [.. Enumerable.Range(0, program.VariableCount)];
    private readonly PaddedMatrix _gradients = new(program.ConstraintCount + 1, program.VariableCount);
    private readonly double[] _hessian = new double[program.VariableCount * program.VariableCount];

    public override int VariableCount => _all.Length;

    public override ReadOnlySpan<double> ObjectiveWeights => [1];

    public override int ConstraintCount => _gradients.Rows - 1;

    public override bool OmitsGradientSquares => false;

    public override ReadOnlySpan<int> Support(int function) => _all;

    public override ReadOnlySpan<double> Gradient(int function) => _gradients.Row(function);

    public override void Evaluate(ReadOnlySpan<double> point, Span<double> values)
    {
        for (var function = 0; function < values.Length; function++)
        {
            values[function] = program.Evaluate(function, point, []);
        }
    }

    public override void Differentiate(ReadOnlySpan<double> point)
    {
        _gradients.Values.Clear();
        for (var function = 0; function < _gradients.Rows; function++)
        {
            program.Evaluate(function, point, _gradients.Row(function));
        }
    }

    public override void AddHessians(ReadOnlySpan<double> point, ReadOnlySpan<double> factors, PaddedMatrix hessian)
    {
        Array.Clear(_hessian);
        for (var function = 0; function < factors.Length; function++)
        {
            if (factors[function] != 0)
            {
                program.AddHessian(function, point, factors[function], _hessian);
            }
        }

        for (var row = 0; row < VariableCount; row++)
        {
            Kernels.AddScaled(1, _hessian.AsSpan(row * VariableCount, row + 1), hessian.Row(row));
        }
    }

    public override double Reach(ReadOnlySpan<double> point) => 100 * (1 + Math.Sqrt(Kernels.Dot(point, point)));

    public override double Scale(double objective) => Math.Max(1, Math.Abs(objective));
}
