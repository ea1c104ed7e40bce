package dev.engineruntime.drain;

import static dev.engineruntime.drain.DrainFixture.eventually;
import static dev.engineruntime.drain.DrainFixture.soon;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.h2.tools.Server;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.batch.core.BatchStatus;
import org.springframework.batch.core.launch.JobExecutionAlreadyRunningException;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** A process gets SIGTERM in the middle of a job. The database outlives it, and the next application runs here. */
class BatchIT {

    private final String name = "mem:" + UUID.randomUUID();
    private final JdbcTemplate database =
            new JdbcTemplate(new DriverManagerDataSource("jdbc:h2:" + name + ";DB_CLOSE_DELAY=-1"));
    private Server server;

    @BeforeEach
    void startDatabase() throws SQLException {
        System.setProperty("h2.bindAddress", "127.0.0.1");
        database.execute("runscript from 'classpath:org/springframework/batch/core/schema-h2.sql'");
        database.execute("create table invoice (number int)");
        server = Server.createTcpServer("-tcpPort", "0").start();
    }

    @AfterEach
    void stopDatabase() {
        server.stop();
        database.execute("shutdown");
    }

    @Test
    void theNextProcessGoesOnWhereTheDrainHasStoppedTheJob() throws Exception {
        terminateInMidJob(true);
        assertThat(executions()).containsExactly("STOPPED");

        int last = invoices().size() + 10;
        try (ConfigurableApplicationContext next = Invoicing.start(url(), "--drained=true", "--last=" + last)) {
            assertThat(Invoicing.runJob(next)).isEqualTo(BatchStatus.COMPLETED);
        }
        assertThat(invoices()).isEqualTo(IntStream.rangeClosed(1, last).boxed().toList());
    }

    @Test
    void withoutTheParticipantTheExecutionStaysStartedAndBlocksTheJob() throws Exception {
        terminateInMidJob(false);
        assertThat(executions()).containsExactly("STARTED");

        try (ConfigurableApplicationContext next = Invoicing.start(url(), "--last=1")) {
            assertThatThrownBy(() -> Invoicing.runJob(next)).isInstanceOf(JobExecutionAlreadyRunningException.class);
        }
    }

    private void terminateInMidJob(boolean drained) throws Exception {
        Path log = Path.of("target", "batch-drained-" + drained + ".log");
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Invoicing.class.getName(),
                        url(),
                        "--drained=" + drained,
                        "--last=1000000")
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            eventually(() -> assertThat(invoices()).as("see " + log).isNotEmpty());
            process.destroy();
            soon(process.onExit());
        } finally {
            process.destroyForcibly();
        }
    }

    private String url() {
        return "--database=jdbc:h2:tcp://127.0.0.1:" + server.getPort() + "/" + name;
    }

    private List<String> executions() {
        return database.queryForList("select status from batch_job_execution", String.class);
    }

    private List<Integer> invoices() {
        return database.queryForList("select number from invoice order by number", Integer.class);
    }
}
