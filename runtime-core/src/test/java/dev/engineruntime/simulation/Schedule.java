package dev.engineruntime.simulation;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.EngineConfigurationException;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.ModuleFailedException;
import dev.engineruntime.internal.config.ModuleDefinition;
import dev.engineruntime.internal.engine.Decider;
import dev.engineruntime.internal.host.Command;
import dev.engineruntime.internal.host.HookObserver;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.host.ModuleSource;
import dev.engineruntime.internal.loop.DecisionLoop;
import dev.engineruntime.internal.report.Event;
import dev.engineruntime.internal.report.ModuleSnapshot;
import dev.engineruntime.internal.run.Reply;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;

/** One runtime, from its start to its close, with everything that happens to it drawn from a seed. */
final class Schedule {

    private static final int STEPS = 400;

    /** Longer than a drain, the longest backoff and {@code reset-after} of any blueprint together. */
    private static final Duration CALM = ofSeconds(30);

    private final long seed;
    private final Random random;
    private final World world = new World();
    private final List<String> story = new ArrayList<>();
    private final List<Reply> replies = new ArrayList<>();
    private final Actors actors;
    private Blueprint blueprint;
    private Decider decider;
    private Invariants invariants;
    private Throwable defect;
    private long told;

    Schedule(long seed) {
        this.seed = seed;
        this.random = new Random(new SplittableRandom(seed).nextLong());
        this.actors = new Actors(random, world, () -> invariants);
    }

    void play() {
        try {
            assemble();
            command(Command.Action.START, null);
            int calmAfter = random.nextInt(2 * STEPS);
            for (int step = 0; step < STEPS; step++) {
                step();
                check();
                if (step == calmAfter) {
                    calmDown();
                }
            }
            shutDown();
        } catch (AssertionError | RuntimeException broken) {
            List<String> last = story.subList(Math.max(0, story.size() - 60), story.size());
            throw new AssertionError(
                    "Replay with -Dschedule=" + seed + ": " + broken.getMessage() + "\n" + String.join("\n", last),
                    broken);
        }
    }

    // Many random blueprints contradict themselves, and are rightly refused.
    private void assemble() {
        do {
            blueprint = new Blueprint(random, actors);
            DecisionLoop loop = new DecisionLoop(world, thrown -> defect = thrown);
            decider = new Decider(
                    blueprint.engine.settings(),
                    world,
                    loop,
                    world,
                    HookObserver.NONE,
                    failure -> submit("owner stops", decider.lifecycle()::pause));
        } while (decider.install(blueprint.definitions, List.of()).future().isCompletedExceptionally());
        invariants = new Invariants(decider, world);
    }

    private void step() {
        int roll = random.nextInt(100);
        if (roll < 75 && world.moveAJob(random)) {
            return;
        }
        roll = random.nextInt(100);
        List<ModuleContext> contexts = actors.contexts;
        if (roll < 45) {
            world.passTime(ofMillis(random.nextInt(4000)));
        } else if (roll < 72 && !contexts.isEmpty()) {
            disturb(contexts.get(contexts.size() - 1 - random.nextInt(Math.min(6, contexts.size()))));
        } else if (roll < 85) {
            command(Command.Action.values()[random.nextInt(5)], anyId());
        } else if (roll < 90) {
            command(Command.Action.values()[random.nextInt(3)], null);
        } else if (roll < 94) {
            changeModules();
        } else if (!world.detached.isEmpty()) {
            world.detached.remove(0).run();
        } else if (!world.running.isEmpty()) {
            world.finish(List.copyOf(world.running.keySet()).get(random.nextInt(world.running.size())));
        }
    }

    private void disturb(ModuleContext context) {
        int roll = random.nextInt(10);
        if (roll < 7) {
            context.fail(roll == 0 ? new AssertionError("crash") : new IOException("crash"));
        } else if (roll < 9) {
            context.run("brief", invariants::taskBegins);
        } else {
            context.heartbeat();
        }
    }

    private void changeModules() {
        String id = "d" + random.nextInt(2);
        ModuleDefinition added = ModuleDefinition.of(
                id, ModuleKind.DYNAMIC, ModuleSource.lazy(() -> actors.made(false)), 0, blueprint::describeAdded);
        switch (random.nextInt(3)) {
            case 0 -> submit("add " + id, reply -> decider.dynamic().add(added, reply));
            case 1 -> submit("provision " + id, reply -> decider.dynamic().provision(added, reply));
            default -> {
                invariants.removalAskedFor(id);
                submit("remove " + id, reply -> decider.dynamic().remove(id, reply));
            }
        }
    }

    /** For a while, hangs end, hooks behave and nobody interferes. */
    private void calmDown() {
        story.add("calm");
        actors.calm = true;
        long ends = world.nanoTime() + CALM.toNanos();
        for (int step = 0; world.nanoTime() < ends; step++) {
            Invariants.require(step < 20_000, "a calm runtime comes to rest");
            if (!world.detached.isEmpty()) {
                world.detached.remove(0).run();
            } else if (!world.moveAJob(random)) {
                actors.contexts.forEach(ModuleContext::heartbeat);
                world.passTime(ofSeconds(2));
            }
            check();
        }
        invariants.checkAfterCalm();
        actors.calm = false;
    }

    private void shutDown() {
        Reply closed = submit("close", decider.lifecycle()::close);
        check();
        long deadline = world.nanoTime()
                + ofSeconds(2 + 3L * decider.kernel().board().modules().size()).toNanos();
        for (int step = 0; !closed.future().isDone(); step++) {
            if (!world.moveAJob(random)) {
                world.passTime(ofSeconds(1));
            }
            check();
            Invariants.require(step < 5000 && world.nanoTime() <= deadline, "shutdown ends within the stop timeouts");
        }
        Invariants.require(!world.jvmKeptAlive, "nothing keeps the JVM alive after the close");
        while (world.moveAJob(random) || !world.running.isEmpty()) {
            world.running.keySet().stream().findFirst().ifPresent(world::finish);
            check();
        }
        invariants.checkAtTheEnd();
        for (Reply reply : replies) {
            Throwable thrown = catchThrowable(() -> Invariants.require(
                    reply.future().isDone() && reply.future().join() == null, "every command is answered"));
            Throwable cause = thrown instanceof CompletionException ? thrown.getCause() : thrown;
            boolean expected = cause == null
                    || cause instanceof CommandRefusedException
                    || cause instanceof ModuleFailedException
                    || cause instanceof CancellationException
                    || cause instanceof EngineConfigurationException;
            if (!expected) {
                throw new AssertionError(cause.toString(), cause);
            }
        }
    }

    private void check() {
        if (defect != null) {
            throw new AssertionError("A decision threw " + defect, defect);
        }
        List<Event> fresh = decider.kernel().journal().timeline().eventsAfter(told);
        for (Event event : fresh) {
            told = event.sequence();
            story.add(event.at().toEpochMilli() + " " + event.summary());
        }
        invariants.check(fresh);
    }

    private String anyId() {
        List<ModuleSnapshot> modules = decider.kernel().board().modules();
        ModuleSnapshot module = modules.get(random.nextInt(modules.size()));
        return random.nextInt(4) == 0 ? module.role().id() : module.id();
    }

    private void command(Command.Action action, String id) {
        replies.add(decider.submit(Command.of(action, id)));
    }

    private Reply submit(String what, Consumer<Reply> command) {
        story.add(what);
        Reply reply = decider.submit(command);
        replies.add(reply);
        return reply;
    }
}
