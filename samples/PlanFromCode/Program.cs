using PbnStac.Control;
using PbnStac.Dynamics;
using PbnStac.Models;

BooleanNetwork network = ModelFile.Load(args[0]).Network;
foreach (ListedAttractor cellType in AttractorFinder.Find(network).Attractors)
    Console.WriteLine($"{cellType.Id} {cellType.Attractor.Pattern} basin {cellType.Basin:P0}");

var options = new PlanOptions { Limits = new Limits { MaxFlips = 3 } };
Plan plan = Reprogramming.Plan(network, from: "EKLF=1", to: "GFI1=1", options)[0];
foreach (Flip flip in plan.Steps[0].Flips)
    Console.WriteLine($"{network.Genes[flip.Gene.Index].Name} {(flip.On ? "on" : "off")}");
Console.WriteLine($"Chance of success: {plan.Success.Low:P2} to {plan.Success.High:P2}");
