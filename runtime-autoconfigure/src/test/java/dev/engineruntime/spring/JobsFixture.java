package dev.engineruntime.spring;

import org.junit.jupiter.api.AfterEach;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;

/** Two ordinary jobs, {@code reports-nightly} and {@code mail-send}. */
abstract class JobsFixture extends WorkFixture {

    static final String NIGHTLY = "reports-nightly";
    static final String MAIL = "mail-send";
    static final String IMPATIENT = "engine.watch: {slow-after: 200ms, late-after: 200ms}\n";

    final Steerable nightly = new Steerable();
    final Steerable mail = new Steerable();

    App scheduling(String yaml) {
        return watching(yaml).with(Scheduling.class);
    }

    App twoJobs(Server server, String yaml) {
        return watching(server, yaml)
                .with(Scheduling.class)
                .bean("reports", new Reports(nightly))
                .bean("mail", new Mail(mail));
    }

    App twoJobs(String yaml) {
        return twoJobs(Server.NONE, yaml);
    }

    @AfterEach
    void releaseJobs() {
        nightly.release();
        mail.release();
    }

    @EnableScheduling
    static class Scheduling {}

    static class Reports {

        private final Runnable body;

        Reports(Runnable body) {
            this.body = body;
        }

        @Scheduled(fixedDelay = 20)
        void nightly() {
            body.run();
        }
    }

    record Mail(Runnable body) {

        @Scheduled(fixedRate = 20)
        private void send() {
            body.run();
        }
    }
}
