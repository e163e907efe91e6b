global using PbnStac.Dynamics.Attractors;
global using PbnStac.Dynamics.Logic;
global using PbnStac.Dynamics.Simulation;
global using PbnStac.Tests.Reference;
