package dev.engineruntime.forked;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import dev.engineruntime.CheckedModule;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.ModuleHealth;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** Another thread fills the heap again and again, while checks, heartbeats and sleeps are due all the time. */
final class HeapSpikes {

    private HeapSpikes() {}

    public static void main(String[] arguments) {
        List<Busy> modules = Stream.generate(Busy::new).limit(5).toList();
        EngineRuntime.Builder builder = EngineRuntime.builder()
                .defaults(options -> options.checkInterval(ofMillis(200))
                        .checkMaxFailures(1000)
                        .heartbeatTimeout(ofSeconds(30))
                        .backoffInitial(ofMillis(50))
                        .backoffMultiplier(1));
        modules.forEach(module -> builder.module("m" + modules.indexOf(module), module));
        EngineRuntime runtime = builder.build();
        runtime.start();
        Program.eventually(() -> modules.stream().allMatch(module -> module.checks.get() > 1));
        for (int spike = 0; spike < 4; spike++) {
            Program.fillHeap();
            Program.pause(400);
            Program.freeHeap();
            Program.pause(100);
        }
        boolean supervised = runtime.status().live()
                && modules.stream().allMatch(module -> module.goesOn() && module.restartsAfterACrash());
        Program.tell(supervised ? "supervised" : runtime.status().live() ? "dead and live" : "not live");
        Program.closeAndHalt(runtime);
    }

    private static final class Busy extends Program.Counted implements CheckedModule {

        private final AtomicInteger checks = new AtomicInteger();
        private final AtomicInteger naps = new AtomicInteger();

        @Override
        public void start(ModuleContext given) {
            super.start(given);
            Duration nap = ofMillis(20);
            given.run("naps", task -> {
                while (task.sleep(nap)) {
                    task.heartbeat();
                    naps.incrementAndGet();
                }
            });
        }

        @Override
        public ModuleHealth check() {
            checks.incrementAndGet();
            return ModuleHealth.up();
        }

        boolean goesOn() {
            int checked = checks.get();
            int napped = naps.get();
            return Program.eventually(() -> checks.get() > checked + 1 && naps.get() > napped + 1);
        }
    }
}
