package dev.engineruntime.forked;

import static java.time.Duration.ofMillis;

import dev.engineruntime.EngineRuntime;
import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A heap that is tight, but enough for the application, while a module crashes. */
final class TightHeap {
    private static final int SPARE_BYTES = 600 << 10;
    static volatile Object garbage;

    private TightHeap() {}

    public static void main(String[] arguments) {
        boolean busy = arguments[0].equals("busy");
        Program.Counted module = new Program.Counted();
        EngineRuntime runtime = EngineRuntime.builder()
                .module(
                        "m",
                        module,
                        options -> options.backoffInitial(ofMillis(10)).backoffMultiplier(1))
                .build();
        runtime.start();
        boolean restarts = module.restartsAfterACrash();
        if (busy) {
            IntStream.range(0, 2).forEach(thread -> new Thread(TightHeap::makeGarbage).start());
            Program.pause(1000);
        }
        for (int crash = 0; crash < (busy ? 5 : 1) && restarts; crash++) {
            if (!busy) {
                leaveLittleRoom();
            }
            restarts = Program.eventually(() -> runtime.status().ready()) && module.restartsAfterACrash();
        }
        Program.tell("restarts " + restarts);
        Runtime.getRuntime().halt(0);
    }

    private static void makeGarbage() {
        while (true) {
            try {
                garbage = new byte[16_000];
            } catch (OutOfMemoryError fasterThanTheCollector) {
                // The application survives that.
            }
        }
    }

    // A cache that overflows makes the JVM clear every soft reference, with no OutOfMemoryError.
    private static void leaveLittleRoom() {
        List<SoftReference<byte[]>> cache = new ArrayList<>();
        do {
            cache.add(new SoftReference<>(new byte[16_000]));
        } while (cache.get(0).get() != null);
        cache.clear();
        System.gc();
        for (long spare = Runtime.getRuntime().freeMemory() - SPARE_BYTES; spare > 0; spare -= 4200) {
            Program.hoard = new Object[] {Program.hoard, new byte[4096]};
        }
    }
}
