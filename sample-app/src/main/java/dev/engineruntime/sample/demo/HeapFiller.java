package dev.engineruntime.sample.demo;

import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes all of the heap for three seconds, as one greedy request might, and then lets it go. */
final class HeapFiller implements Runnable {

    private static final Logger log = LoggerFactory.getLogger(HeapFiller.class);
    private static final long HOLD_MILLIS = 3000;
    private static final int LARGEST_PIECE = 1 << 18;

    private final Runnable over;

    @SuppressWarnings("UnusedVariable") // Holding it is the point.
    private volatile @Nullable Object hoard;

    HeapFiller(Runnable over) {
        this.over = over;
    }

    @Override
    public void run() {
        try {
            // So that the request which asked for this is answered first.
            Thread.sleep(200);
            for (int references = LARGEST_PIECE; references > 0; references /= 64) {
                fillWith(references);
            }
            Thread.sleep(HOLD_MILLIS);
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
        } finally {
            hoard = null;
            over.run();
            log.warn("The heap is free again");
        }
    }

    private void fillWith(int references) {
        try {
            while (true) {
                @Nullable Object[] piece = new Object[references];
                piece[0] = hoard;
                hoard = piece;
            }
        } catch (OutOfMemoryError full) {
            // Smaller pieces may still fit.
        }
    }
}
