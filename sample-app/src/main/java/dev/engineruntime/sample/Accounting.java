package dev.engineruntime.sample;

import java.io.IOException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Stands for the bookkeeping service, which is somebody else's. */
@Component
public class Accounting {

    private static final Logger log = LoggerFactory.getLogger(Accounting.class);

    public void book(long salesCents) throws InterruptedException {
        log.debug("Sales so far: {} cents", salesCents);
    }

    public void settle(long salesCents) throws IOException, InterruptedException {
        log.info("Settled {} cents", salesCents);
    }
}
