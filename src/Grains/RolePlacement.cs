using Orleans.Placement;
using Orleans.Runtime.Placement;
using PbnStac.Grains.Interfaces;

namespace PbnStac.Grains;

[GenerateSerializer]
[Immutable]
internal sealed class RolePlacement : PlacementStrategy;

[AttributeUsage(AttributeTargets.Class)]
internal sealed class PlacedByRoleAttribute() : PlacementAttribute(new RolePlacement());

/// <summary>Puts a grain on the silo that its caller names, and otherwise on a learner silo.</summary>
internal sealed class RoleDirector(Silos silos) : IPlacementDirector
{
    /// <summary>Makes the first call of a grain, so that it is activated on <paramref name="silo"/>.</summary>
    public static async Task PlaceAsync(SiloAddress silo, Func<Task> firstCall)
    {
        // An async method's changes to the context do not reach its caller.
        RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);
        await firstCall();
    }

    public Task<SiloAddress> OnAddActivation(PlacementStrategy strategy, PlacementTarget target, IPlacementContext context)
    {
        if (target.RequestContextData?.GetValueOrDefault(IPlacementDirector.PlacementHintKey) is SiloAddress named) return Task.FromResult(named);
        var learners = silos.With(Role.Learner);
        return learners.Length > 0
            ? Task.FromResult(learners[target.GrainIdentity.GetUniformHashCode() % learners.Length].Address)
            : throw new OrleansException("The cluster has no learner silo.");
    }
}
