package dev.engineruntime.drain;

import java.util.Optional;
import javax.sql.DataSource;
import org.springframework.batch.core.BatchStatus;
import org.springframework.batch.core.configuration.support.JdbcDefaultBatchConfiguration;
import org.springframework.batch.core.job.Job;
import org.springframework.batch.core.job.builder.JobBuilder;
import org.springframework.batch.core.job.parameters.JobParameters;
import org.springframework.batch.core.launch.JobOperator;
import org.springframework.batch.core.repository.JobRepository;
import org.springframework.batch.core.step.builder.StepBuilder;
import org.springframework.batch.infrastructure.item.support.AbstractItemCountingItemStreamItemReader;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;

/** A Spring Batch application with no modules. Its job writes the invoices from 1 to {@code last}. */
@EnableAutoConfiguration
@Import(JdbcDefaultBatchConfiguration.class)
class Invoicing {

    public static void main(String[] arguments) throws Exception {
        runJob(start(arguments));
    }

    static ConfigurableApplicationContext start(String... arguments) {
        SpringApplication application = new SpringApplication(Invoicing.class);
        application.setDefaultProperties(Stack.NO_WEB.settings());
        return application.run(arguments);
    }

    /** With the same parameters, Spring Batch restarts an execution that was stopped. */
    static BatchStatus runJob(ConfigurableApplicationContext context) throws Exception {
        return context.getBean(JobOperator.class)
                .start(context.getBean(Job.class), new JobParameters())
                .getStatus();
    }

    @Bean
    DataSource dataSource(@Value("${database}") String url) {
        return new DriverManagerDataSource(url);
    }

    @Bean
    PlatformTransactionManager transactionManager(DataSource database) {
        return new JdbcTransactionManager(database);
    }

    @Bean
    @ConditionalOnBooleanProperty("drained")
    BatchDrain batchDrain(JobRepository repository) {
        return new BatchDrain(repository);
    }

    @Bean
    Job invoices(
            JobRepository repository,
            DataSource database,
            PlatformTransactionManager transactions,
            Optional<BatchDrain> drain,
            @Value("${last}") int last) {
        JobBuilder job = new JobBuilder("invoices", repository);
        drain.ifPresent(job::listener);
        return job.start(new StepBuilder("write", repository)
                        .<Integer, Integer>chunk(5)
                        .transactionManager(transactions)
                        .reader(new Numbers(last))
                        .writer(chunk -> {
                            for (int number : chunk) {
                                new JdbcTemplate(database).update("insert into invoice values (?)", number);
                                Thread.sleep(20);
                            }
                        })
                        .build())
                .build();
    }

    private static final class Numbers extends AbstractItemCountingItemStreamItemReader<Integer> {

        private final int last;

        Numbers(int last) {
            setName("numbers");
            this.last = last;
        }

        @Override
        protected Integer doRead() {
            return getCurrentItemCount() <= last ? getCurrentItemCount() : null;
        }

        @Override
        protected void doOpen() {}

        @Override
        protected void doClose() {}

        @Override
        protected void jumpToItem(int index) {}
    }
}
