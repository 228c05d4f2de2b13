using Microsoft.Extensions.DependencyInjection;

namespace Bppc.Convex;

/// <summary>The barrier Newton solver, and the local and distributed methods.</summary>
public sealed class ConvexPlugin : ISolverPlugin
{
    /// <inheritdoc/>
    public void Register(IServiceCollection services)
    {
        CentralSolvers.Register(services);
        Distributed.DistributedSolvers.Register(services);
    }
}
