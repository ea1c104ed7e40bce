package dev.engineruntime.simulation;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import dev.engineruntime.ModuleContext;
import dev.engineruntime.internal.activation.Reply;
import dev.engineruntime.internal.config.ModuleDefinition;
import dev.engineruntime.internal.host.Command;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.host.ModuleSource;
import dev.engineruntime.internal.report.Event;
import dev.engineruntime.internal.report.ModuleSnapshot;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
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
    private Simulated engine;
    private Invariants invariants;
    private EngineFaults faults;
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
            for (int step = 0; step < STEPS && !faults.haveBrokenTheEngine(); step++) {
                faults.stepBegins();
                step();
                if (!faults.lags()) {
                    decideAll();
                }
                if (step == calmAfter) {
                    calmDown();
                }
            }
            shutDown();
            if (faults.haveBrokenTheEngine()) {
                new Emergency(engine, random).play(invariants);
            }
        } catch (AssertionError | RuntimeException broken) {
            List<String> last = story.subList(Math.max(0, story.size() - 60), story.size());
            throw new AssertionError(
                    "Replay with -Dschedule=" + seed + ": " + broken.getMessage() + "\n" + String.join("\n", last),
                    broken);
        }
    }

    // Many random blueprints contradict themselves, and are rightly refused.
    private void assemble() {
        Reply installed;
        do {
            blueprint = new Blueprint(random, actors);
            engine = Simulated.of(
                    blueprint.engine.settings(),
                    world,
                    () -> submit("owner stops", engine.commands().lifecycle()::pause));
            installed = engine.commands().install(blueprint.definitions, List.of());
            engine.turn();
            Invariants.require(installed.isAnswered(), "a blueprint is taken or refused");
        } while (installed.failure() != null);
        invariants = new Invariants(engine, world);
        faults = new EngineFaults(random, world, engine.loop());
    }

    private void step() {
        int roll = random.nextInt(100);
        if (roll < 75 && world.moveAJob(random)) {
            return;
        }
        roll = random.nextInt(100);
        List<ModuleContext> contexts = actors.contexts;
        if (roll < 45) {
            world.passTime(
                    ofMillis(random.nextInt(4000)),
                    faults.lags() || faults.losesAlarm()
                            ? Long.MAX_VALUE
                            : engine.loop().nextTimerDue());
        } else if (roll < 72 && !contexts.isEmpty()) {
            disturb(contexts.get(contexts.size() - 1 - random.nextInt(Math.min(6, contexts.size()))));
        } else if (roll < 85) {
            command(Command.Action.values()[random.nextInt(5)], anyId());
        } else if (roll < 90) {
            command(Command.Action.values()[random.nextInt(3)], null);
        } else if (roll < 94) {
            changeModules();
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
            case 0 -> submit("add " + id, reply -> engine.commands().dynamic().add(added, reply));
            case 1 ->
                submit("provision " + id, reply -> engine.commands().dynamic().provision(added, reply));
            // Noted in its decision: while the loop lags, the addition before it may not have been decided yet.
            default ->
                submit("remove " + id, reply -> {
                    invariants.removalAskedFor(id);
                    engine.commands().dynamic().remove(id, reply);
                });
        }
    }

    /** For a while, hangs end, hooks behave and nobody interferes. */
    private void calmDown() {
        story.add("calm");
        actors.calm = true;
        faults.pass();
        decideAll();
        long ends = world.nanoTime() + CALM.toNanos();
        for (int step = 0; world.nanoTime() < ends && !faults.haveBrokenTheEngine(); step++) {
            Invariants.require(step < 20_000, "a calm runtime comes to rest");
            if (!world.moveAJob(random)) {
                actors.contexts.forEach(ModuleContext::heartbeat);
                world.passTime(ofSeconds(2), engine.loop().nextTimerDue());
            }
            decideAll();
        }
        if (!faults.haveBrokenTheEngine()) {
            invariants.checkAfterCalm();
        }
        actors.calm = false;
    }

    private void shutDown() {
        faults.pass();
        Reply closed = submit("close", engine.commands().lifecycle()::close);
        decideAll();
        long deadline =
                world.nanoTime() + ofSeconds(2 + 3L * engine.modules().size()).toNanos();
        for (int step = 0; !closed.isAnswered() && !faults.haveBrokenTheEngine(); step++) {
            if (!world.moveAJob(random)) {
                world.passTime(ofSeconds(1), engine.loop().nextTimerDue());
            }
            decideAll();
            Invariants.require(step < 5000 && world.nanoTime() <= deadline, "shutdown ends within the stop timeouts");
        }
        Invariants.require(
                !world.jvmKeptAlive || faults.haveBrokenTheEngine(), "nothing keeps the JVM alive after the close");
        while (!faults.haveBrokenTheEngine() && (world.moveAJob(random) || !world.running.isEmpty())) {
            world.running.keySet().stream().findFirst().ifPresent(world::finish);
            decideAll();
        }
        if (!faults.haveBrokenTheEngine()) {
            invariants.checkAtTheEnd();
            replies.forEach(reply -> Invariants.require(reply.isAnswered(), "every command is answered"));
        }
    }

    /** Lets the loop catch up, and checks the invariants after each of its decisions. */
    private void decideAll() {
        invariants.checkHooks();
        boolean timersAreDue = engine.loop().nextTimerDue() <= world.nanoTime();
        while (engine.turn() && !faults.haveBrokenTheEngine()) {
            List<Event> fresh = engine.kernel().journal().timeline().eventsAfter(told);
            for (Event event : fresh) {
                told = event.sequence();
                story.add(event.at().toEpochMilli() + " " + event.summary());
            }
            invariants.check(fresh, timersAreDue);
            timersAreDue = engine.loop().nextTimerDue() <= world.nanoTime();
        }
    }

    private String anyId() {
        List<ModuleSnapshot> modules = engine.modules();
        ModuleSnapshot module = modules.get(random.nextInt(modules.size()));
        return random.nextInt(4) == 0 ? module.role().id() : module.id();
    }

    private void command(Command.Action action, String id) {
        replies.add(engine.commands().submit(Command.of(action, id)));
    }

    private Reply submit(String what, Consumer<Reply> command) {
        story.add(what);
        Reply reply = engine.commands().submit(command);
        replies.add(reply);
        return reply;
    }
}
