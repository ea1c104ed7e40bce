package dev.engineruntime.simulation;

import dev.engineruntime.CheckedModule;
import dev.engineruntime.EngineModule;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.ModuleHealth;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;

/** Modules whose hooks, tasks and checks now and then throw or hang. */
final class Actors {

    /** Of every start so far, oldest first. */
    final List<ModuleContext> contexts = new ArrayList<>();

    /** While set, nothing misbehaves, and what hangs may return. */
    boolean calm;

    private final Random random;
    private final World world;
    private final Supplier<Invariants> invariants;
    private final int oneHookInHowManyMisbehaves;

    Actors(Random random, World world, Supplier<Invariants> invariants) {
        this.random = random;
        this.world = world;
        this.invariants = invariants;
        this.oneHookInHowManyMisbehaves = 4 + random.nextInt(60);
    }

    EngineModule declared(boolean checked) {
        return checked ? new CheckedActor(false) : new Actor(false);
    }

    /** An instance that the runtime has to close. */
    EngineModule made(boolean checked) {
        Actor instance = checked ? new CheckedActor(true) : new Actor(true);
        invariants.get().made(instance);
        return instance;
    }

    private void behave() throws IOException {
        if (!calm && random.nextInt(oneHookInHowManyMisbehaves) == 0) {
            switch (random.nextInt(5)) {
                case 0 -> world.paceOfCurrentJob = job -> calm;
                case 1, 2 -> world.paceOfCurrentJob = job -> calm || job.wasInterrupted();
                default -> throw new IOException("scripted");
            }
        }
    }

    private class Actor implements EngineModule, AutoCloseable {

        private final boolean runtimeOwnsIt;

        Actor(boolean runtimeOwnsIt) {
            this.runtimeOwnsIt = runtimeOwnsIt;
        }

        @Override
        public void initialize(ModuleContext context) throws IOException {
            noteUse();
            if (random.nextInt(4) == 0) {
                behave();
            }
        }

        @Override
        public void start(ModuleContext context) throws IOException {
            noteUse();
            contexts.add(context);
            invariants.get().startBegins(context);
            if (random.nextBoolean()) {
                context.run("loop", task -> {
                    invariants.get().taskBegins(task);
                    world.paceOfCurrentJob = job -> task.isStopping();
                    behave();
                });
            }
            behave();
        }

        @Override
        public void stop(ModuleContext context) throws IOException {
            noteUse();
            invariants.get().stopBegins(context);
            behave();
        }

        @Override
        public void close() throws IOException {
            invariants.get().closed(this);
            if (random.nextInt(4) == 0) {
                behave();
            }
        }

        private void noteUse() {
            if (runtimeOwnsIt) {
                invariants.get().used(this);
            }
        }
    }

    private final class CheckedActor extends Actor implements CheckedModule {

        CheckedActor(boolean runtimeOwnsIt) {
            super(runtimeOwnsIt);
        }

        @Override
        public ModuleHealth check() throws IOException {
            behave();
            int roll = random.nextInt(10);
            return roll < 6 || calm
                    ? ModuleHealth.up()
                    : roll < 7 ? ModuleHealth.unavailable("away") : ModuleHealth.broken("dead");
        }
    }
}
