package dev.engineruntime.spring.internal.context;

import java.util.concurrent.CancellationException;

/** Ends a refresh whose modules were told to stop before they had all started. */
final class StartCancelledException extends CancellationException {

    StartCancelledException() {
        super("The application was told to stop while its modules were starting. Those that had started were stopped.");
    }
}
